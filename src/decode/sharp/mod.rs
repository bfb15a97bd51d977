//! Sharp bars: lines of greys in, what their edges say of each digit out.
//!
//! Each line's `steps` are searched for the `frames` of a symbol. Lines that agree are merged by
//! `votes`. The fit in `digits` straightens their edges, rxing reads those, and the fit says how
//! sure each digit is. What else the lines show is reported as `flaws`.

pub(super) mod addon;
mod digits;
mod flaws;
mod frames;
mod steps;
mod votes;

pub(super) use votes::{Sighting, Votes};
