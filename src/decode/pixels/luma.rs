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
