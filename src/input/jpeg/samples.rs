//! A JPEG's samples for a PDF, which says for itself what they mean.

use super::general::is_inverted;
use super::stream::Stream;
use crate::colour::Layout;
use crate::input::error::{Fault, Result};
use crate::input::memory;

/// Rows of `components` bytes a pixel.
pub(crate) struct Samples {
    pub bytes: Vec<u8>,
    pub flaw: Option<Fault>,
}

impl Stream {
    /// Decodes every channel. A header's height is believed only if it is the `expected` one.
    /// With `guess_inks`, the picture itself decides which way round its inks are stored.
    pub fn samples(mut self, expected: usize, guess_inks: bool) -> Result<Samples> {
        let mut luma = Vec::new();
        if self.components == 1 || (self.components == 3 && self.height != expected) {
            luma = memory::zeroed(self.width * self.height)?;
            let (rows, flaw) = self.decode_luma(&mut luma)?;
            luma.truncate(rows * self.width);
            if self.components == 1 {
                return Ok(Samples { bytes: luma, flaw });
            }
            if flaw.is_some() {
                return Ok(Samples { bytes: as_colours(&luma), flaw });
            }
            self.set_height(rows);
        }
        match self.decode_as_adobe() {
            Ok((layout, mut bytes)) => {
                if layout == Layout::Cmyk && (!guess_inks || is_inverted(&bytes)) {
                    bytes.iter_mut().for_each(|ink| *ink = !*ink);
                }
                Ok(Samples { bytes, flaw: self.flaw() })
            }
            // One channel of what is there is better than nothing.
            Err(fault) if self.components == 3 => {
                luma.resize(self.width * self.height, 0);
                let (rows, flaw) = self.take_short_cut(&mut luma).ok_or(fault)?;
                Ok(Samples { bytes: as_colours(&luma[..rows * self.width]), flaw })
            }
            Err(fault) => Err(fault),
        }
    }
}

fn as_colours(greys: &[u8]) -> Vec<u8> {
    greys.iter().flat_map(|&grey| [grey; 3]).collect()
}
