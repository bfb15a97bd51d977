//! Holds pages to their limits, and shares out the memory for them.

use super::error::{Fault, Result};
use super::limits::{MAX_PIXELS, SHARED_BYTES};
use std::sync::{Condvar, Mutex, PoisonError};

/// Checks a header's size before anything is allocated for it.
pub(super) fn check_size(width: u64, height: u64) -> Result<(usize, usize)> {
    match width.checked_mul(height) {
        Some(0) => Err(Fault::corrupt("the image has no pixels")),
        Some(..=MAX_PIXELS) => Ok((width as usize, height as usize)),
        _ => Err(Fault::TooManyPixels(width, height)),
    }
}

/// A buffer of zeros, or an error where a plain allocation would end the program.
pub(super) fn zeroed(length: usize) -> Result<Vec<u8>> {
    Vec::<u8>::new().try_reserve_exact(length).map_err(|_| Fault::Memory)?;
    // Unlike `try_reserve_exact`, this touches no memory until it is written to.
    Ok(vec![0; length])
}

static RESERVED: Mutex<u64> = Mutex::new(0);
static RELEASED: Condvar = Condvar::new();

/// A share of the memory for pages. A thread must hold only one at a time.
pub(super) struct Reservation(u64);

impl Reservation {
    /// Waits until `bytes` are free.
    pub fn new(bytes: u64) -> Result<Self> {
        let reserved = RESERVED.lock().unwrap_or_else(PoisonError::into_inner);
        let must_wait =
            |reserved: &mut u64| *reserved > 0 && reserved.saturating_add(bytes) > SHARED_BYTES;
        *RELEASED.wait_while(reserved, must_wait).unwrap_or_else(PoisonError::into_inner) += bytes;
        let reservation = Self(bytes);
        // Decoders abort if they cannot allocate, so find out first.
        if bytes > SHARED_BYTES / 8 {
            zeroed(usize::try_from(bytes).map_err(|_| Fault::Memory)?)?;
        }
        Ok(reservation)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        *RESERVED.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        RELEASED.notify_all();
    }
}
