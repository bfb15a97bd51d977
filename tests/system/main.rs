//! The program against other people's tools and an emulated camera. `scripts/test` installs them;
//! without them these tests fail.

mod catalogue;
mod disks;
mod proxy;
mod readers;
mod records;
#[path = "../support/mod.rs"]
mod support;
mod webcam;
