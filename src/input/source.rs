use super::error::{Fault, Result};
use super::limits::MAX_FILE_BYTES;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A file's bytes, on disk or in memory. Each page opens it afresh, so pages can run in parallel.
#[derive(Clone)]
pub(crate) enum Source {
    File(PathBuf),
    Memory(Arc<Vec<u8>>),
}

pub(crate) trait Reader: BufRead + Seek {}
impl<T: BufRead + Seek> Reader for T {}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        // A pipe can be read only once.
        if path.metadata()?.is_file() {
            Ok(Self::File(path.into()))
        } else {
            Self::drain(File::open(path)?)
        }
    }

    pub fn drain(reader: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
            return Err(Fault::TooManyBytes);
        }
        Ok(Self::Memory(Arc::new(bytes)))
    }

    pub fn reader(&self) -> Result<Box<dyn Reader + '_>> {
        Ok(match self {
            Self::File(path) => Box::new(BufReader::with_capacity(1 << 16, File::open(path)?)),
            Self::Memory(bytes) => Box::new(Cursor::new(bytes.as_slice())),
        })
    }

    pub(super) fn len(&self) -> Result<u64> {
        Ok(match self {
            Self::File(path) => path.metadata()?.len(),
            Self::Memory(bytes) => bytes.len() as u64,
        })
    }

    pub(super) fn bytes(&self) -> Result<Arc<Vec<u8>>> {
        match self {
            Self::File(_) if self.len()? > MAX_FILE_BYTES => Err(Fault::TooManyBytes),
            Self::File(path) => Ok(Arc::new(std::fs::read(path)?)),
            Self::Memory(bytes) => Ok(Arc::clone(bytes)),
        }
    }
}
