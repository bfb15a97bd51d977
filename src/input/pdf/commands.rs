//! Measures a page's drawing commands first, because the parser unpacks any amount into memory.

use crate::input::error::{Fault, Result};
use crate::input::limits::MAX_COMMAND_BYTES;
use flate2::read::ZlibDecoder;
use hayro::hayro_syntax::Filter;
use hayro::hayro_syntax::object::{Array, Name, Stream};
use hayro::hayro_syntax::page::Page;
use std::io::{self, Read};

/// Refuses a page whose own commands, or those of one of its forms, are past the limit.
pub(super) fn check_size(page: &Page<'_>) -> Result<()> {
    let own: u64 = match page.raw().get::<Array<'_>>(b"Contents") {
        Some(parts) => parts.iter().try_fold(0, |sum, part| add(sum, &part))?,
        None => page.raw().get(b"Contents").map_or(Ok(0), |whole| add(0, &whole))?,
    };
    let resources = page.resources();
    let objects = resources.x_objects.keys().filter_map(|name| resources.get_x_object(&name));
    let is_form = |object: &Stream<'_>| {
        object.dict().get::<Name<'_>>(b"Subtype").is_some_and(|kind| &*kind == b"Form")
    };
    objects.filter(is_form).try_for_each(|form| add(own, &form).map(drop))
}

/// Adds a stream's unpacked size to `sum`, without keeping what it unpacks.
fn add(sum: u64, stream: &Stream<'_>) -> Result<u64> {
    let packed = stream.raw_data();
    let mut reader: Box<dyn Read> = Box::new(&packed[..]);
    for _ in stream.filters().iter().take_while(|filter| matches!(filter, Filter::FlateDecode)) {
        reader = Box::new(ZlibDecoder::new(reader));
    }
    let mut allowance = reader.take(MAX_COMMAND_BYTES - sum + 1);
    // Damage is the parser's to judge; only the size matters here.
    io::copy(&mut allowance, &mut io::sink()).unwrap_or_default();
    match allowance.limit() {
        0 => Err(Fault::TooManyCommands),
        left => Ok(MAX_COMMAND_BYTES + 1 - left),
    }
}
