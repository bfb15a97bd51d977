//! A file mapped into memory. With it, 200 scanned pages take about the memory of 20.
#![allow(unsafe_code)]

use memmap2::Mmap;
use std::fs::File;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The parser asks for the bytes anew for each object, and each look pages in its surroundings.
const LOOKS_A_RELEASE: usize = 32;

pub(super) struct Mapped {
    map: Mmap,
    looks: AtomicUsize,
}

impl Mapped {
    pub fn new(file: &File) -> std::io::Result<Self> {
        // SAFETY: the map is only read. As with any mapped file, another program must not change
        // it meanwhile; docs/output.md says so.
        let map = unsafe { Mmap::map(file)? };
        Ok(Self { map, looks: AtomicUsize::new(0) })
    }
}

impl AsRef<[u8]> for Mapped {
    fn as_ref(&self) -> &[u8] {
        if self.looks.fetch_add(1, Ordering::Relaxed).is_multiple_of(LOOKS_A_RELEASE) {
            // SAFETY: this is a shared map of a file, so pages that are given back return with
            // the same bytes, and slices that are still borrowed see no change.
            #[cfg(target_os = "linux")]
            unsafe { self.map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) }
                .unwrap_or_default();
        }
        &self.map
    }
}
