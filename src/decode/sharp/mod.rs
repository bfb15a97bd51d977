//! Sharp bars: lines of greys in, what their edges say of each digit out.
//!
//! Each line's `steps` are searched for the `frames` of a symbol. Lines that agree are merged by
//! `votes`. The fit in `digits` gives each digit's lead, which is lessened by the `doubt` that
//! flaws cast on it.

pub(super) mod addon;
mod digits;
mod flaws;
mod frames;
mod steps;
mod votes;

pub(super) use votes::{Sighting, Votes};
