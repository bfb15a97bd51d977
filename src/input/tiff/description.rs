//! The tags of one page, checked against each other.

use super::directory::{Directory, Tiff, tag};
use super::old_jpeg;
use crate::input::error::{Fault, Result};
use crate::input::memory;
use image::metadata::Orientation;

pub(super) const FAX: [u32; 3] = [2, 3, 4];
pub(super) const OLD_JPEG: u32 = 6;
pub(super) const JPEG: u32 = 7;
/// LZW and the two numbers of Deflate. No other compression heeds the predictor's tag.
const PREDICTED: [u32; 3] = [5, 8, 32946];
const MAX_SAMPLES: usize = 8;

/// What the samples of a pixel mean.
#[derive(PartialEq, Eq)]
pub(super) enum Model {
    /// The first sample is brightness, as in grey, Lab and YCbCr.
    Grey {
        white_is_zero: bool,
    },
    Rgb,
    Cmyk,
    Palette(Vec<[u8; 3]>),
}

pub(super) struct Description {
    pub width: usize,
    pub height: usize,
    pub bits: usize,
    /// How many of them, from the lowest, span black to white.
    pub used_bits: usize,
    pub samples: usize,
    pub model: Model,
    /// Which sample is alpha.
    pub alpha: Option<usize>,
    /// The block of luma samples that shares a pair of chroma samples, outside JPEG.
    pub subsampling: [usize; 2],
    pub planar: bool,
    pub little_endian: bool,
    pub reversed_bits: bool,
    pub compression: u32,
    pub differenced: bool,
    pub fax_2d: bool,
    /// What goes before each chunk of JPEG data.
    pub jpeg_tables: Vec<u8>,
    /// Zero if there is none.
    pub old_jpeg_start: u64,
    /// The size of a strip or tile, and the offset and length of each.
    pub chunk_size: [usize; 2],
    pub chunks: Vec<[u64; 2]>,
    is_tiled: bool,
    /// How many square pixels wide and tall a stored one is.
    pub pixel_shape: [usize; 2],
    pub orientation: Orientation,
}

impl Description {
    pub fn read(tiff: &mut Tiff<'_>, tags: &Directory) -> Result<Self> {
        let mut value = |tag, default| tiff.value(tags, tag, default);
        let (width, height) =
            memory::check_size(value(tag::WIDTH, 0)?.into(), value(tag::HEIGHT, 0)?.into())?;
        let compression = value(tag::COMPRESSION, 1)?;
        let (is_jpeg, is_fax) =
            (matches!(compression, OLD_JPEG | JPEG), FAX.contains(&compression));
        let bits = value(tag::BITS, if is_jpeg { 8 } else { 1 })? as usize;
        let samples = value(tag::SAMPLES, 1)? as usize;
        let predictor =
            if PREDICTED.contains(&compression) { value(tag::PREDICTOR, 1)? } else { 1 };
        let is_unsigned = matches!(value(tag::SAMPLE_FORMAT, 1)?, 0 | 1 | 4);
        if !is_unsigned
            || !(1..=16).contains(&bits)
            || !(1..=MAX_SAMPLES).contains(&samples)
            || predictor > 2
        {
            let kind = if is_unsigned { "" } else { " signed or floating-point" };
            return Err(Fault::unsupported(format!(
                "TIFF with {samples} {bits}-bit{kind} samples a pixel"
            )));
        }
        let photometric = match samples {
            3 if compression == OLD_JPEG => 6,
            3.. => value(tag::PHOTOMETRIC, if is_jpeg { 6 } else { 2 })?,
            _ => value(tag::PHOTOMETRIC, u32::from(!is_fax))?,
        };
        let (is_ycbcr, planar) = (photometric == 6 && samples == 3, value(tag::PLANAR, 1)? == 2);
        let colours = match photometric {
            2 | 6 | 8..=10 if samples >= 3 => 3,
            5 if samples >= 4 => 4,
            _ => 1,
        };
        // A fourth sample that no tag explains is alpha, as libtiff has it.
        let extra =
            value(tag::EXTRA_SAMPLES, if (photometric, samples) == (2, 4) { 2 } else { 0 })?;
        let chunk_size = match [value(tag::TILE_WIDTH, 0)?, value(tag::TILE_HEIGHT, 0)?] {
            [0, _] | [_, 0] => match value(tag::STRIP_ROWS, 0)? as usize {
                0 => [width, height],
                rows => [width, rows.min(height)],
            },
            [wide, tall] => memory::check_size(wide.into(), tall.into())?.into(),
        };
        let mut description = Self {
            width,
            height,
            bits,
            used_bits: bits,
            // Where luma comes apart from the colours, it is all that is unpacked.
            samples: if is_ycbcr && (planar || is_jpeg) { 1 } else { samples },
            alpha: (samples > colours && matches!(extra, 1 | 2)).then_some(colours),
            planar,
            reversed_bits: value(tag::FILL_ORDER, 1)? == 2 && !is_jpeg,
            compression,
            differenced: predictor == 2,
            fax_2d: value(tag::T4_OPTIONS, 0)? & 1 == 1,
            old_jpeg_start: if compression == OLD_JPEG {
                value(tag::OLD_JPEG_START, 0)?.into()
            } else {
                0
            },
            orientation: Orientation::from_exif(value(tag::ORIENTATION, 1)? as u8)
                .unwrap_or(Orientation::NoTransforms),
            chunk_size,
            is_tiled: value(tag::TILE_HEIGHT, 0)? > 0,
            chunks: Vec::new(),
            subsampling: match tiff.numbers(tags, tag::SUBSAMPLING)?[..] {
                _ if !is_ycbcr || planar || is_jpeg || bits != 8 => [1, 1],
                [wide @ 1..=4, tall @ 1..=4] => [wide as usize, tall as usize],
                _ => [2, 2],
            },
            jpeg_tables: match compression {
                OLD_JPEG => old_jpeg::header(tiff, tags, chunk_size[0], samples)?,
                _ => tiff.bytes(tags, tag::JPEG_TABLES)?,
            },
            model: Model::read(tiff, tags, photometric, samples, bits)?,
            little_endian: tiff.little_endian,
            pixel_shape: pixel_shape(tiff, tags),
        };
        description.find_chunks(tiff, tags)?;
        Ok(description)
    }

    /// Writers put tiles in the strips' tags, add a surplus strip, and leave lengths out or at
    /// zero.
    fn find_chunks(&mut self, tiff: &mut Tiff<'_>, tags: &Directory) -> Result<()> {
        let mut either = |first, second| match tiff.numbers(tags, first)? {
            none if none.is_empty() => tiff.numbers(tags, second),
            numbers => Ok(numbers),
        };
        let offsets = either(tag::TILE_OFFSETS, tag::STRIP_OFFSETS)?;
        let lengths = either(tag::TILE_LENGTHS, tag::STRIP_LENGTHS)?;
        if offsets.len() == 1 && self.chunk_size[0] == self.width && self.planes() == 1 {
            self.chunk_size[1] = self.chunk_size[1].max(self.height);
        }
        let [columns, rows] = self.chunk_size;
        let count = self.width.div_ceil(columns) * self.height.div_ceil(rows) * self.planes();
        // No compression makes a chunk this much larger.
        let most = 8 * (self.row_bytes() * rows) as u64 + (1 << 16);
        let chunk = |i: usize| {
            let to_next = offsets.get(i + 1).unwrap_or(&tiff.length).checked_sub(offsets[i]);
            [
                offsets[i],
                lengths
                    .get(i)
                    .copied()
                    .filter(|&length| length > 0)
                    .or(to_next)
                    .unwrap_or(most)
                    .min(most),
            ]
        };
        if offsets.len() < count {
            return Err(Fault::corrupt("the TIFF's strips or tiles do not cover its page"));
        }
        self.chunks = (0..count).map(chunk).collect();
        Ok(())
    }

    pub fn planes(&self) -> usize {
        if self.planar { self.samples } else { 1 }
    }

    /// The rows that are stored for a chunk of which `rows` lie on the page. Tiles are padded.
    pub fn stored_rows(&self, rows: usize) -> usize {
        if self.is_tiled { self.chunk_size[1] } else { rows }
    }

    /// The bytes in one row of one plane of a chunk, once unpacked.
    pub fn row_bytes(&self) -> usize {
        (self.chunk_size[0] * self.samples / self.planes() * self.bits).div_ceil(8)
    }

    /// The left, top, columns and rows of the part of a chunk that lies on the page.
    pub fn chunk_area(&self, index: usize) -> [usize; 4] {
        let [columns, rows] = self.chunk_size;
        let across = self.width.div_ceil(columns);
        let (x, y) = (index % across * columns, index / across * rows);
        [x, y, columns.min(self.width - x), rows.min(self.height - y)]
    }

    /// Room for one chunk, packed and unpacked.
    pub fn scratch_a_pixel(&self) -> u64 {
        let packed = self.chunks.iter().map(|[_, length]| *length).max().unwrap_or(0);
        let packed = if self.compression == 1 { 0 } else { packed.min(u32::MAX.into()) };
        let unpacked = self.row_bytes() * self.chunk_size[1].min(self.height) * self.planes();
        (packed + unpacked as u64) / (self.width * self.height) as u64
    }
}

impl Model {
    fn read(
        tiff: &mut Tiff<'_>,
        tags: &Directory,
        photometric: u32,
        samples: usize,
        bits: usize,
    ) -> Result<Self> {
        Ok(match (photometric, samples) {
            (0 | 1 | 6 | 8..=10, _) | (2 | 5, 1) => {
                Self::Grey { white_is_zero: matches!(photometric, 0 | 5) }
            }
            (2, 3..) => Self::Rgb,
            (5, 4..) => Self::Cmyk,
            (3, _) => {
                let (map, size) = (tiff.numbers(tags, tag::PALETTE)?, 1 << bits);
                if map.len() < 3 * size {
                    return Err(Fault::corrupt("the TIFF's palette is too short"));
                }
                // Some writers store 8-bit values where 16-bit ones belong.
                let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
                Self::Palette(
                    (0..size)
                        .map(|i| [0, 1, 2].map(|c| (map[c * size + i] >> shift) as u8))
                        .collect(),
                )
            }
            _ => return Err(Fault::unsupported(format!("TIFF with colour model {photometric}"))),
        })
    }
}

/// A fax at 204 by 98 dots an inch has pixels twice as tall as they are wide.
fn pixel_shape(tiff: &mut Tiff<'_>, tags: &Directory) -> [usize; 2] {
    let [across, down] = tag::RESOLUTIONS.map(|tag| match tiff.numbers(tags, tag).as_deref() {
        Ok(&[dots, length]) if dots > 0 && length > 0 => dots as f64 / length as f64,
        _ => f64::NAN,
    });
    [down / across, across / down]
        .map(|ratio| if (1.5..4.5).contains(&ratio) { ratio.round() as usize } else { 1 })
}
