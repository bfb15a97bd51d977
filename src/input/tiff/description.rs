//! The tags of one page, checked against each other.

use crate::input::error::{Fault, Result};
use crate::input::memory;
use image::metadata::Orientation;
use tiff::decoder::IfdDecoder;
use tiff::decoder::ifd::Value;
use tiff::tags::{ByteOrder, Tag};

pub(super) const OLD_JPEG: u32 = 6;
pub(super) const JPEG: u32 = 7;
const T4_OPTIONS: u16 = 292;
const OLD_JPEG_START: u16 = 513;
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
    pub samples: usize,
    pub model: Model,
    pub has_alpha: bool,
    pub is_ycbcr: bool,
    /// The block of luma samples that shares a pair of chroma samples, outside JPEG.
    pub subsampling: [usize; 2],
    pub planar: bool,
    pub little_endian: bool,
    pub reversed_bits: bool,
    pub compression: u32,
    pub differenced: bool,
    pub fax_2d: bool,
    pub jpeg_tables: Vec<u8>,
    pub old_jpeg_start: Option<u64>,
    /// The size of a strip or tile, and the offset and length of each.
    pub chunk_size: [usize; 2],
    pub chunks: Vec<[u64; 2]>,
    /// How many square pixels wide and tall a stored one is.
    pub pixel_shape: [usize; 2],
    pub orientation: Orientation,
}

fn numbers(tags: &mut IfdDecoder<'_>, tag: Tag) -> Result<Vec<u64>> {
    Ok(tags.find_tag_unsigned_vec(tag)?.unwrap_or_default())
}

fn number(tags: &mut IfdDecoder<'_>, tag: Tag, default: u32) -> Result<u32> {
    Ok(numbers(tags, tag)?.first().map_or(default, |&value| value.min(u32::MAX.into()) as u32))
}

impl Description {
    pub fn read(tags: &mut IfdDecoder<'_>, order: ByteOrder) -> Result<Self> {
        let (width, height) =
            (number(tags, Tag::ImageWidth, 0)?, number(tags, Tag::ImageLength, 0)?);
        let (width, height) = memory::check_size(width.into(), height.into())?;
        let bits = number(tags, Tag::BitsPerSample, 1)? as usize;
        let samples = number(tags, Tag::SamplesPerPixel, 1)? as usize;
        let predictor = number(tags, Tag::Predictor, 1)?;
        let is_unsigned = matches!(number(tags, Tag::SampleFormat, 1)?, 1 | 4);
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
        let (photometric, compression) =
            (number(tags, Tag::PhotometricInterpretation, 0)?, number(tags, Tag::Compression, 1)?);
        let model = Model::read(tags, photometric, samples, bits)?;
        let (is_ycbcr, planar) =
            (photometric == 6 && samples == 3, number(tags, Tag::PlanarConfiguration, 1)? == 2);
        let subsampling = match numbers(tags, Tag::ChromaSubsampling)?[..] {
            _ if !is_ycbcr || planar || compression == JPEG || bits != 8 => [1, 1],
            [wide @ 1..=4, tall @ 1..=4] => [wide as usize, tall as usize],
            _ => [2, 2],
        };
        let is_tiled = tags.find_entry(Tag::TileOffsets).is_some();
        let (chunk_size, offsets, lengths) = if is_tiled {
            let size = memory::check_size(
                number(tags, Tag::TileWidth, 0)?.into(),
                number(tags, Tag::TileLength, 0)?.into(),
            )?;
            (size.into(), Tag::TileOffsets, Tag::TileByteCounts)
        } else {
            let rows = (number(tags, Tag::RowsPerStrip, u32::MAX)? as usize).clamp(1, height);
            ([width, rows], Tag::StripOffsets, Tag::StripByteCounts)
        };
        let alpha_samples = if model == Model::Rgb { 4 } else { 2 };
        let orientation = Orientation::from_exif(number(tags, Tag::Orientation, 1)? as u8);
        let description = Self {
            width,
            height,
            bits,
            samples,
            has_alpha: samples >= alpha_samples
                && matches!(number(tags, Tag::ExtraSamples, 0)?, 1 | 2),
            model,
            is_ycbcr,
            subsampling,
            planar,
            little_endian: order == ByteOrder::LittleEndian,
            reversed_bits: number(tags, Tag::FillOrder, 1)? == 2,
            compression,
            differenced: predictor == 2,
            fax_2d: number(tags, Tag::from_u16_exhaustive(T4_OPTIONS), 0)? & 1 == 1,
            jpeg_tables: tags
                .find_tag(Tag::JPEGTables)?
                .map(Value::into_u8_vec)
                .transpose()?
                .unwrap_or_default(),
            old_jpeg_start: numbers(tags, Tag::from_u16_exhaustive(OLD_JPEG_START))?
                .first()
                .copied(),
            chunk_size,
            chunks: numbers(tags, offsets)?
                .into_iter()
                .zip(numbers(tags, lengths)?)
                .map(Into::into)
                .collect(),
            pixel_shape: pixel_shape(tags),
            orientation: orientation.unwrap_or(Orientation::NoTransforms),
        };
        let expected =
            width.div_ceil(chunk_size[0]) * height.div_ceil(chunk_size[1]) * description.planes();
        if description.chunks.len() != expected {
            return Err(Fault::corrupt("the TIFF's strips or tiles do not cover its page"));
        }
        Ok(description)
    }

    pub fn planes(&self) -> usize {
        if self.planar { self.samples } else { 1 }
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
        tags: &mut IfdDecoder<'_>,
        photometric: u32,
        samples: usize,
        bits: usize,
    ) -> Result<Self> {
        Ok(match (photometric, samples) {
            (0 | 1 | 6 | 8..=10, _) | (5, 1) => {
                Self::Grey { white_is_zero: matches!(photometric, 0 | 5) }
            }
            (2, 3..) => Self::Rgb,
            (5, 4..) => Self::Cmyk,
            (3, _) => {
                let (map, size) = (numbers(tags, Tag::ColorMap)?, 1 << bits);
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
fn pixel_shape(tags: &mut IfdDecoder<'_>) -> [usize; 2] {
    let [across, down] = [Tag::XResolution, Tag::YResolution].map(|tag| match tags.find_tag(tag) {
        Ok(Some(Value::Rational(dots @ 1.., length @ 1..))) => f64::from(dots) / f64::from(length),
        _ => f64::NAN,
    });
    [down / across, across / down]
        .map(|ratio| if (1.5..4.5).contains(&ratio) { ratio.round() as usize } else { 1 })
}
