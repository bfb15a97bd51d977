//! The program, driven as its users drive it.

mod camera;
mod check;
mod desk;
mod export;
mod publisher;
mod resume;
mod scan;
#[path = "../support/mod.rs"]
mod support;
