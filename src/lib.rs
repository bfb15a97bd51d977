//! Temp.
mod number;
#[cfg(feature = "decode")]
macro_rules! dbg_line { ($($t:tt)*) => { if *crate::DBG { println!($($t)*) } } }
#[allow(dead_code)] static DBG: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| std::env::var("DBG").is_ok());
#[cfg(feature = "decode")]
mod decode;
#[cfg(feature = "decode")]
pub use decode::*;
pub use number::{Ean13, Error, ErrorKind, Ismn, Kind, Remark};
