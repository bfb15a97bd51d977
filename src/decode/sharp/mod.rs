//! Stage 3, read: a strip in, the numbers that its edges spell out.

pub(super) mod addon;
pub(super) mod read;
pub(super) mod rows;

pub(super) use rows::Reading;
