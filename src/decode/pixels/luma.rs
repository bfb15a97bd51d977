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
}

impl std::fmt::Debug for Luma<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Luma({}x{})", self.width, self.height)
    }
}
