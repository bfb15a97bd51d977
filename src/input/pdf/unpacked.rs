//! Measures what a page's streams unpack to, because the parser unpacks any amount into memory.

use crate::input::error::{Fault, Result};
use crate::input::limits::MAX_RESOURCE_BYTES;
use flate2::read::ZlibDecoder;
use hayro::hayro_syntax::Filter;
use hayro::hayro_syntax::object::Stream;
use std::io::{self, Cursor, Read};

/// Refuses a page's fonts, colour profiles and the like if they are past their limit together.
pub(super) fn check_resources(streams: Vec<Stream<'_>>) -> Result<()> {
    fit(streams, MAX_RESOURCE_BYTES).then_some(()).ok_or(Fault::TooManyResources)
}

/// Refuses an image whose data goes on far beyond what so many pixels can need.
pub(super) fn check_image(stream: &Stream<'_>, pixels: u64) -> Result<()> {
    // Four channels of 16 bits.
    fit(vec![stream.clone()], MAX_RESOURCE_BYTES + 8 * pixels)
        .then_some(())
        .ok_or(Fault::TooManyResources)
}

/// Whether streams unpack to at most `limit` together. Only those that could be large are tried.
pub(super) fn fit(streams: Vec<Stream<'_>>, limit: u64) -> bool {
    let most = |stream: &Stream<'_>| {
        stream
            .filters()
            .iter()
            .map(growth)
            .fold(stream.raw_data().len() as u64, u64::saturating_mul)
            .min(limit + 1)
    };
    let mut bounds: Vec<(u64, Stream<'_>)> =
        streams.into_iter().map(|stream| (most(&stream), stream)).collect();
    bounds.sort_by_key(|(bound, _)| *bound);
    let (mut unknown, mut known) = (bounds.iter().map(|(bound, _)| bound).sum::<u64>(), 0);
    while known <= limit
        && known + unknown > limit
        && let Some((bound, stream)) = bounds.pop()
    {
        (unknown, known) = (unknown - bound, known + measure(&stream, limit - known + 1));
    }
    known <= limit
}

/// The most that a filter can multiply its data by. An image's own format is held to its size.
fn growth(filter: &Filter) -> u64 {
    match filter {
        Filter::FlateDecode => 1032,
        Filter::LzwDecode => 2731,
        Filter::RunLengthDecode => 64,
        Filter::Ascii85Decode => 4,
        _ => 1,
    }
}

/// A stream's unpacked size, up to `most`. Damage is the parser's to judge; only size matters here.
fn measure(stream: &Stream<'_>, most: u64) -> u64 {
    let (packed, mut factor) = (stream.raw_data(), 1_u64);
    let mut reader: Box<dyn Read> = Box::new(&packed[..]);
    for filter in stream.filters() {
        reader = match filter {
            Filter::FlateDecode if factor == 1 => Box::new(ZlibDecoder::new(reader)),
            Filter::Ascii85Decode | Filter::AsciiHexDecode | Filter::LzwDecode if factor == 1 => {
                let mut bytes = Vec::new();
                reader.take(most).read_to_end(&mut bytes).ok();
                if bytes.len() as u64 == most {
                    return most;
                }
                Box::new(Cursor::new(match filter {
                    Filter::LzwDecode => from_lzw(&bytes, most),
                    Filter::Ascii85Decode => from_base_85(&bytes),
                    _ => from_hex(&bytes),
                }))
            }
            _ => {
                factor = factor.saturating_mul(growth(&filter));
                reader
            }
        };
    }
    let mut allowance = reader.take(most);
    io::copy(&mut allowance, &mut io::sink()).unwrap_or_default();
    (most - allowance.limit()).saturating_mul(factor).min(most)
}

fn from_lzw(mut packed: &[u8], most: u64) -> Vec<u8> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    let (mut bytes, mut buffer) = (Vec::new(), [0; 1 << 14]);
    loop {
        let step = decoder.decode_bytes(packed, &mut buffer);
        packed = &packed[step.consumed_in..];
        bytes.extend(&buffer[..step.consumed_out]);
        if bytes.len() as u64 >= most || !matches!(step.status, Ok(weezl::LzwStatus::Ok)) {
            return bytes;
        }
    }
}

fn from_base_85(text: &[u8]) -> Vec<u8> {
    let digits = text.iter().take_while(|&&byte| byte != b'~').flat_map(|byte| match byte {
        b'z' => b"!!!!!",
        b'!'..=b'u' => std::slice::from_ref(byte),
        _ => &[],
    });
    let value = |group: &[&u8]| {
        group
            .iter()
            .fold(0_u32, |sum, &&digit| sum.wrapping_mul(85).wrapping_add((digit - b'!').into()))
    };
    digits.collect::<Vec<_>>().chunks(5).flat_map(|group| value(group).to_be_bytes()).collect()
}

fn from_hex(text: &[u8]) -> Vec<u8> {
    let digits: Vec<u32> = text.iter().filter_map(|&byte| char::from(byte).to_digit(16)).collect();
    digits.as_chunks().0.iter().map(|[high, low]| (16 * high + low) as u8).collect()
}
