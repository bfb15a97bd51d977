//! The count of records by their status.

/// Each status, and how the summary speaks of it.
pub(crate) const STATUSES: [(&str, &str); 6] = [
    ("ismn", "with an ISMN"),
    ("printed", "with a printed ISMN"),
    ("other", "with another barcode"),
    ("unreadable", "unreadable"),
    ("none", "with no barcode"),
    ("error", "failed"),
];

/// How many records had each status.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally(pub [u64; STATUSES.len()]);

impl Tally {
    pub fn add(&mut self, status: &str) {
        if let Some(index) = STATUSES.iter().position(|(name, _)| *name == status) {
            self.0[index] += 1;
        }
    }
}
