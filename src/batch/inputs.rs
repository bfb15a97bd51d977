//! The paths to scan, from the command line and from `--files-from`.

use super::names;
use crate::input::walk::{self, Exclusions, Found};
use anyhow::{Context, Result, bail, ensure};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Several million paths.
const MAX_LIST_BYTES: u64 = 1 << 30;

#[derive(Clone)]
pub(crate) struct Inputs {
    paths: Arc<[PathBuf]>,
    pub excluded: Exclusions,
}

impl Inputs {
    pub fn new(arguments: Vec<PathBuf>, list: Option<&Path>) -> Result<Self> {
        let mut paths = Vec::new();
        for argument in arguments {
            paths.extend(names::from_argument(argument)?);
        }
        if let Some(list) = list {
            paths.extend(read_list(list).with_context(|| list.display().to_string())?);
        }
        Ok(Self { paths: paths.into(), excluded: Exclusions::default() })
    }

    /// A mistyped path must not cost the user an earlier run's results.
    pub fn check_any_exists(&self) -> Result<()> {
        let exists = |path: &PathBuf| path == Path::new("-") || path.exists();
        match self.paths.first() {
            Some(first) if !self.paths.iter().any(exists) => {
                bail!("{}: no such file or folder", first.display())
            }
            _ => Ok(()),
        }
    }

    pub fn files(&self) -> impl Iterator<Item = Found> + Send + 'static {
        let Self { paths, excluded } = self.clone();
        (0..paths.len()).flat_map(move |index| walk::walk(paths[index].clone(), excluded.clone()))
    }
}

fn read_list(list: &Path) -> Result<Vec<PathBuf>> {
    let reader: Box<dyn Read> = if list == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(std::fs::File::open(list)?)
    };
    // PowerShell saves UTF-16. Without a byte-order mark, names are taken byte for byte.
    let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    let mut bytes = Vec::new();
    decoder
        .utf8_passthru(true)
        .strip_bom(true)
        .build(reader)
        .take(MAX_LIST_BYTES)
        .read_to_end(&mut bytes)?;
    ensure!(
        (bytes.len() as u64) < MAX_LIST_BYTES,
        "the list is larger than {} MiB; split it",
        MAX_LIST_BYTES >> 20
    );
    // `cmd /u` writes UTF-16 with no mark.
    if bytes.ends_with(b"\r\0\n\0") {
        bytes = encoding_rs::UTF_16LE.decode(&bytes).0.into_owned().into_bytes();
    }
    let separators: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let names =
        bytes.split(|byte| separators.contains(byte)).filter(|name| !name.trim_ascii().is_empty());
    let folder = list.parent().unwrap_or(Path::new(""));
    Ok(names.flat_map(|name| names::from_list(name, folder)).collect())
}
