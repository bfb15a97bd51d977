//! Pixels of any colour model to greys.

use crate::decode::Chroma;
use multiversion::multiversion;

/// Which grey to take from a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Luma,
    /// What a shop's laser sees, and so what coloured barcodes are designed for.
    Red,
    /// Often the sharpest, where a fixed lens is too close.
    Blue,
    /// Luma with black behind transparent pixels, for white bars.
    OnBlack,
    /// Luma with alpha ignored, where it is all zeros and so mere padding.
    Opaque,
}

impl Channel {
    pub fn convert(self, layout: Layout, samples: &[u8], greys: &mut [u8]) {
        let weights = match self {
            Self::Luma | Self::OnBlack | Self::Opaque => LUMA,
            Self::Red => [256, 0, 0],
            Self::Blue => [0, 0, 256],
        };
        let paper = if self == Self::OnBlack { 0 } else { 255 };
        let least_alpha = if self == Self::Opaque { 255 } else { 0 };
        convert(layout, weights, [paper, least_alpha], samples, greys);
    }
}

/// A rectangle of a page's pixels. It is not empty.
pub(crate) struct Window {
    pub columns: std::ops::Range<usize>,
    pub rows: std::ops::Range<usize>,
}

/// The 8-bit samples of one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    Cmyk,
}

impl Layout {
    pub fn samples(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba | Self::Cmyk => 4,
        }
    }

    /// The usual layout with so many samples.
    pub fn with_samples(samples: usize) -> Option<Self> {
        [Self::Grey, Self::GreyAlpha, Self::Rgb, Self::Rgba].get(samples.checked_sub(1)?).copied()
    }
}

/// One in this many pixels is checked for edges that luma hides; odd, so as to meet every column.
const CHECK_STRIDE: usize = 13;
/// The step in one channel that such an edge has, and how many of them a symbol gives.
const HIDDEN_STEP: i32 = 48;
const MIN_HIDDEN_EDGES: usize = 24;

/// Converts pixels, and notes whether another channel could show more.
pub(crate) struct Converter {
    pub channel: Channel,
    /// Whether the source has colour at all.
    pub coloured: bool,
    /// Edges between colours of the same brightness that red shows, and that blue shows.
    pub(crate) hidden_edges: [usize; 2],
    /// The least and the greatest alpha so far.
    alphas: [u8; 2],
}

impl Converter {
    pub fn new(channel: Channel) -> Self {
        Self { channel, coloured: false, hidden_edges: [0; 2], alphas: [255, 0] }
    }

    /// The channel that may show a barcode which luma on white paper hides.
    pub fn revealing_channel(&self) -> Option<Channel> {
        match self.alphas {
            [0, 0] => return Some(Channel::Opaque),
            [..128, _] => return Some(Channel::OnBlack),
            _ => {}
        }
        let [red, blue] = self.hidden_edges;
        (red.max(blue) >= MIN_HIDDEN_EDGES).then_some(if 2 * red >= blue {
            Channel::Red
        } else {
            Channel::Blue
        })
    }

    pub fn convert(&mut self, layout: Layout, samples: &[u8], greys: &mut [u8]) {
        self.note(layout, samples);
        self.channel.convert(layout, samples, greys);
    }

    /// Notes what another channel could show of some pixels.
    pub fn note(&mut self, layout: Layout, samples: &[u8]) {
        if layout.samples() >= 3 {
            self.coloured = true;
            self.count_hidden_edges(layout, samples);
        }
        if matches!(layout, Layout::GreyAlpha | Layout::Rgba) {
            for pixel in samples.chunks_exact(layout.samples()).step_by(CHECK_STRIDE) {
                let ([least, most], alpha) = (self.alphas, pixel[pixel.len() - 1]);
                self.alphas = [least.min(alpha), most.max(alpha)];
            }
        }
    }

    fn count_hidden_edges(&mut self, layout: Layout, samples: &[u8]) {
        let size = layout.samples();
        for pair in samples.chunks_exact(CHECK_STRIDE * size) {
            let steps: [i32; 3] =
                std::array::from_fn(|i| i32::from(pair[3 * size + i]) - i32::from(pair[i]));
            let luma = (0..3).map(|i| steps[i] * i32::from(LUMA[i])).sum::<i32>().abs() >> 8;
            for (count, step) in self.hidden_edges.iter_mut().zip([steps[0].abs(), steps[2].abs()])
            {
                *count += usize::from(step > HIDDEN_STEP && step > 6 * luma);
            }
        }
    }
}

/// The side of a cell whose hue is kept, in pixels.
const HUE_CELL: usize = 8;

/// Keeps the colours of some pixels, which go from `x` and `y` onwards into a page of this size.
/// The middle row of each cell stands for all of it.
pub(crate) fn note_hues(
    chroma: &mut Chroma,
    [width, height]: [usize; 2],
    [x, y]: [usize; 2],
    layout: Layout,
    samples: &[u8],
) {
    let (size, columns) = (layout.samples(), width.div_ceil(HUE_CELL));
    if size < 3 {
        return;
    }
    if chroma.cells.is_empty() {
        let cells = vec![[0; 3]; columns * height.div_ceil(HUE_CELL)];
        *chroma = Chroma { cells, columns, size: [HUE_CELL; 2] };
    }
    for (y, row) in
        (y..height).zip(samples.chunks(width * size)).filter(|(y, _)| y % HUE_CELL == HUE_CELL / 2)
    {
        let cells = &mut chroma.cells[y / HUE_CELL * columns..][x / HUE_CELL..columns];
        for (cell, pixels) in cells.iter_mut().zip(row.chunks_exact(HUE_CELL * size)) {
            let sums = if size == 3 { sums::<3>(pixels) } else { sums::<4>(pixels) };
            let [red, green, blue] = sums.map(|sum| {
                let mean = sum / HUE_CELL as u16;
                if layout == Layout::Cmyk { 255 - mean } else { mean }
            });
            let luma = ((red * LUMA[0] + green * LUMA[1] + blue * LUMA[2]) >> 8) as i16;
            *cell = [luma, blue as i16 - luma, red as i16 - luma];
        }
    }
}

/// The sums of the first three samples in one row of a cell, for pixels of `N` samples.
#[inline(always)]
fn sums<const N: usize>(samples: &[u8]) -> [u16; 3] {
    let pixels = &samples.as_chunks::<N>().0[..HUE_CELL];
    [0, 1, 2].map(|channel| pixels.iter().map(|pixel| u16::from(pixel[channel])).sum())
}

/// ITU-R BT.601, in 256ths.
const LUMA: [u16; 3] = [77, 150, 29];

#[multiversion(targets("x86_64+avx2"))]
fn convert(
    layout: Layout,
    weights: [u16; 3],
    [paper, least_alpha]: [u8; 2],
    samples: &[u8],
    greys: &mut [u8],
) {
    let mix = |r: u8, g: u8, b: u8| {
        ((u16::from(r) * weights[0] + u16::from(g) * weights[1] + u16::from(b) * weights[2]) >> 8)
            as u8
    };
    let scale = |value: u8, share: u8| (u16::from(value) * u16::from(share) / 255) as u8;
    let lay = |grey: u8, alpha: u8| paper ^ scale(grey ^ paper, alpha.max(least_alpha));
    match layout {
        Layout::Grey => each(samples, greys, |[grey]| grey),
        Layout::GreyAlpha => each(samples, greys, |[grey, alpha]| lay(grey, alpha)),
        Layout::Rgb => each(samples, greys, |[r, g, b]| mix(r, g, b)),
        Layout::Rgba if mix_opaque(weights, samples, greys) => {}
        Layout::Rgba => each(samples, greys, |[r, g, b, alpha]| lay(mix(r, g, b), alpha)),
        Layout::Cmyk => each(samples, greys, |[c, m, y, k]| scale(mix(!c, !m, !y), !k)),
    }
}

/// Converts pixels as if they were opaque, and returns whether they are. Each is taken as one word,
/// which vectorises without shuffling its bytes.
#[inline(always)]
fn mix_opaque(weights: [u16; 3], samples: &[u8], greys: &mut [u8]) -> bool {
    let [red, green, blue] = weights.map(u32::from);
    let mut common_bits = u32::MAX;
    for (grey, &pixel) in greys.iter_mut().zip(samples.as_chunks().0) {
        let word = u32::from_le_bytes(pixel);
        // The three weighted samples meet in the upper half of the sum.
        let sum =
            (word & 0xFF_00FF).wrapping_mul(red << 16 | blue) + (word & 0xFF00) * (green << 8);
        (*grey, common_bits) = ((sum >> 24) as u8, common_bits & word);
    }
    common_bits >> 24 == 255
}

#[inline(always)]
fn each<const N: usize>(samples: &[u8], greys: &mut [u8], grey: impl Fn([u8; N]) -> u8) {
    for (out, &pixel) in greys.iter_mut().zip(samples.as_chunks().0) {
        *out = grey(pixel);
    }
}
