#[cfg(feature = "printed")]
use std::array::from_fn;

/// A borrowed grey image: one byte a pixel, row after row, 0 being black.
#[derive(Clone, Copy)]
pub struct Luma<'a> {
    pub(crate) pixels: &'a [u8],
    pub(crate) width: usize,
    pub(crate) height: usize,
}

impl<'a> Luma<'a> {
    /// Views `pixels` as an image, or gives `None` unless there are `width * height` of them.
    pub fn new(pixels: &'a [u8], width: usize, height: usize) -> Option<Self> {
        (width.checked_mul(height) == Some(pixels.len())).then_some(Self { pixels, width, height })
    }

    pub(crate) fn row(&self, y: usize) -> &'a [u8] {
        &self.pixels[y * self.width..][..self.width]
    }

    /// [`Self::grey_at`] evenly spaced points, from the first to the last of some `ends`.
    #[cfg(feature = "printed")]
    pub(crate) fn greys_between<const N: usize>(&self, ends: [[f32; 2]; 2]) -> [u8; N] {
        const ONE: f32 = 65_536.0;
        let step = [0, 1].map(|axis| (ends[1][axis] - ends[0][axis]) / (N - 1) as f32);
        let is_inside = |&[x, y]: &[f32; 2]| {
            (1.0..self.width as f32 - 2.0).contains(&x)
                && (1.0..self.height as f32 - 2.0).contains(&y)
        };
        if !ends.iter().all(is_inside) {
            return from_fn(|at| {
                self.grey_at(from_fn(|axis| ends[0][axis] + step[axis] * at as f32))
            });
        }
        // Away from the border, whole numbers of 65,536ths do the same several times as fast.
        let [first, step] = [ends[0], step].map(|point| point.map(|value| (value * ONE) as i64));
        from_fn(|at| {
            let [x, y] = [0, 1].map(|axis| first[axis] + step[axis] * at as i64);
            let near = &self.pixels[(y >> 16) as usize * self.width + (x >> 16) as usize..]
                [..self.width + 2];
            let mix = |a: i64, b: i64, place: i64| (a << 16) + (b - a) * (place & 0xFFFF);
            let row = |start: usize| mix(near[start].into(), near[start + 1].into(), x);
            ((mix(row(0), row(self.width), y) + (1 << 31)) >> 32) as u8
        })
    }

    /// Bilinear, with pixels at whole numbers and the border repeated beyond it.
    #[cfg(feature = "printed")]
    #[inline]
    pub(crate) fn grey_at(&self, [x, y]: [f32; 2]) -> u8 {
        let near = |place: f32, size: usize| {
            let low = ((place as u32) as usize).min(size - 1);
            (low, (low + 1).min(size - 1), (place - low as u32 as f32).clamp(0.0, 1.0))
        };
        let ((left, right, across), (top, bottom, down)) =
            (near(x, self.width), near(y, self.height));
        let mix = |a: f32, b: f32, share: f32| a + share * (b - a);
        let grey = |x: usize, y: usize| f32::from(self.pixels[y * self.width + x]);
        let row = |y: usize| mix(grey(left, y), grey(right, y), across);
        (mix(row(top), row(bottom), down) + 0.5) as u8
    }
}

impl std::fmt::Debug for Luma<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Luma({}x{})", self.width, self.height)
    }
}
