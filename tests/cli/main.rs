//! The program, driven as its users drive it.

mod camera;
mod check;
mod cuts;
mod desk;
mod export;
mod folders;
mod import;
mod labels;
mod lists;
mod names;
mod orders;
mod publisher;
mod resume;
mod review;
mod scan;
mod scores;
mod stock;
#[path = "../support/mod.rs"]
mod support;
mod undo;
