//! One strip or tile, from its stored bytes to rows of samples.

use super::description::{Description, JPEG, OLD_JPEG};
use super::old_jpeg;
use crate::input::error::{Fault, Result};
use crate::input::{jpeg, memory};
use std::io::Read;

/// Gives at least `rows` rows of [`Description::row_bytes`] each, and why any had to be made up.
pub(super) fn unpack(
    image: &Description,
    stored: Vec<u8>,
    rows: usize,
) -> Result<(Vec<u8>, Option<Fault>)> {
    let [wide, tall] = image.subsampling;
    let length = match image.subsampling {
        [1, 1] => image.row_bytes() * rows,
        _ => image.chunk_size[0].div_ceil(wide) * rows.div_ceil(tall) * (wide * tall + 2),
    };
    let mut flaw = None;
    let mut bytes = match image.compression {
        1 => stored,
        5 => lzw(&stored, length)?,
        OLD_JPEG | JPEG => match from_jpeg(image, &stored, rows, &mut flaw) {
            Err(fault @ (Fault::Truncated | Fault::Corrupt(_))) => {
                flaw = Some(fault);
                Vec::new()
            }
            other => other?,
        },
        8 | 32946 => {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(length).map_err(|_| Fault::Memory)?;
            // What came before any damage is kept, and the lack shows below.
            flate2::read::ZlibDecoder::new(&stored[..])
                .take(length as u64)
                .read_to_end(&mut bytes)
                .ok();
            bytes
        }
        32773 => pack_bits(&stored, length),
        other => {
            let names = [
                (34661, "JBIG"),
                (34712, "JPEG 2000"),
                (34925, "LZMA"),
                (50000, "Zstandard"),
                (50001, "WebP"),
            ];
            let name = names
                .iter()
                .find(|(code, _)| *code == other)
                .map_or(format!("type {other}"), |n| n.1.into());
            let advice = "convert it with `tiffcp -c lzw FILE out.tif`";
            return Err(Fault::Unsupported {
                name: format!("TIFF with {name} compression"),
                advice,
            });
        }
    };
    // Scanners miscount by a row, which loses nothing.
    if bytes.len() + image.row_bytes() < length || bytes.is_empty() {
        flaw.get_or_insert_with(too_few_rows);
    }
    bytes.try_reserve_exact(length.saturating_sub(bytes.len())).map_err(|_| Fault::Memory)?;
    bytes.resize(length, 0);
    if image.subsampling != [1, 1] {
        return Ok((spread_luma(image, &bytes, rows)?, flaw));
    }
    if image.differenced {
        bytes.chunks_exact_mut(image.row_bytes()).for_each(|row| accumulate(image, row));
    }
    Ok((bytes, flaw))
}

pub(super) fn too_few_rows() -> Fault {
    Fault::corrupt("a TIFF strip or tile has too few rows")
}

fn lzw(stored: &[u8], length: usize) -> Result<Vec<u8>> {
    let mut decoder = match stored {
        // Before version 5 the bits went the other way, which shows in the first code.
        [0, second, ..] if second & 1 == 1 => weezl::decode::Decoder::new(weezl::BitOrder::Lsb, 8),
        _ => weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8),
    };
    let mut bytes = memory::zeroed(length)?;
    let (mut read, mut written) = (0, 0);
    while written < length {
        let step = decoder.decode_bytes(&stored[read..], &mut bytes[written..]);
        (read, written) = (read + step.consumed_in, written + step.consumed_out);
        if !matches!(step.status, Ok(weezl::LzwStatus::Ok)) {
            break;
        }
    }
    bytes.truncate(written);
    Ok(bytes)
}

fn pack_bits(mut stored: &[u8], length: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let (true, [header, rest @ ..]) = (bytes.len() < length, stored) {
        let (run, repeats) = match usize::from(*header) {
            count @ ..128 => (count + 1, 1),
            128 => (0, 0),
            count => (1, 257 - count),
        };
        let Some((run, after)) = rest.split_at_checked(run) else { break };
        (0..repeats).for_each(|_| bytes.extend_from_slice(run));
        stored = after;
    }
    bytes
}

fn from_jpeg(
    image: &Description,
    stored: &[u8],
    rows: usize,
    flaw: &mut Option<Fault>,
) -> Result<Vec<u8>> {
    // The shared tables end with a marker of their own, and each chunk starts with one.
    let whole = match (image.jpeg_tables.split_last_chunk::<2>(), stored.get(2..)) {
        _ if image.compression == OLD_JPEG => {
            old_jpeg::wrap(&image.jpeg_tables, stored, image.stored_rows(rows))
        }
        (Some((tables, _)), Some(rest)) => [tables, rest].concat(),
        _ => stored.to_vec(),
    };
    let (stream, samples) = (jpeg::Stream::parse(&whole)?, image.samples / image.planes());
    let misfit = || Fault::corrupt("a JPEG strip or tile does not match its TIFF");
    if stream.width < image.chunk_size[0]
        || stream.width > image.chunk_size[0] + 16
        || image.bits != 8
    {
        return Err(misfit());
    }
    let mut bytes = if samples == 1 {
        let mut luma = memory::zeroed(stream.width * stream.height)?;
        let decoded;
        (decoded, *flaw) = stream.decode_luma(&mut luma)?;
        luma.truncate(decoded * stream.width);
        luma
    } else if stream.components == samples {
        // The TIFF says what the samples mean, so they are wanted as they are.
        stream.decode(stream.colour_space()?)?
    } else {
        return Err(misfit());
    };
    if stream.width > image.chunk_size[0] {
        bytes = bytes
            .chunks_exact(stream.width * samples)
            .flat_map(|row| &row[..image.row_bytes()])
            .copied()
            .collect();
    }
    Ok(bytes)
}

/// Rewrites blocks of luma with shared chroma as plain rows of three samples a pixel.
fn spread_luma(image: &Description, blocks: &[u8], rows: usize) -> Result<Vec<u8>> {
    let ([wide, tall], columns) = (image.subsampling, image.chunk_size[0]);
    let mut bytes = memory::zeroed(3 * columns * rows)?;
    for (index, pixel) in bytes.chunks_exact_mut(3).enumerate() {
        let (x, y) = (index % columns, index / columns);
        let block = y / tall * columns.div_ceil(wide) + x / wide;
        pixel[0] = blocks[block * (wide * tall + 2) + y % tall * wide + x % wide];
    }
    Ok(bytes)
}

/// Undoes the predictor that stores each sample as its difference from the one to its left.
fn accumulate(image: &Description, row: &mut [u8]) {
    let stride = image.samples / image.planes();
    if image.bits == 16 {
        let words = row.as_chunks_mut::<2>().0;
        for i in stride..words.len() {
            let (left, here) = (words[i - stride], words[i]);
            words[i] = match image.little_endian {
                true => {
                    u16::from_le_bytes(left).wrapping_add(u16::from_le_bytes(here)).to_le_bytes()
                }
                false => {
                    u16::from_be_bytes(left).wrapping_add(u16::from_be_bytes(here)).to_be_bytes()
                }
            };
        }
    } else {
        (stride..row.len()).for_each(|i| row[i] = row[i].wrapping_add(row[i - stride]));
    }
}
