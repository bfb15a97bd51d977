//! Stage 3, read: lines of greys in, the numbers that their edges spell out.
//!
//! Each line's `steps` are searched for the `frames` of a symbol. Lines that agree are merged by
//! `votes`. rxing proposes a number in `read`, which the fit in `digits` has to confirm, by a margin
//! that satisfies `accept`.

mod accept;
pub(super) mod addon;
mod digits;
mod frames;
pub(super) mod read;
mod steps;
mod votes;

pub(super) use votes::{Outcome, Votes};
