use super::Exit;
use crate::Ismn;
use crate::disk;
use crate::present::symbol;
use anyhow::{Context, Result, bail};
use std::path::PathBuf;

/// Draw a printable barcode with its ISMN line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn barcode 979-0-2600-0043-8 --output back-cover.svg
  ismn barcode 979-0-2600-0043-8 --output back-cover.png --size 80")]
pub(super) struct Args {
    /// The ISMN, in any usual form
    number: String,
    /// The file to write, ending in .svg or .png; - prints SVG
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Per cent of the nominal size (37.29 mm wide), from 80 to 200
    #[arg(long, value_name = "PERCENT", default_value_t = 100, value_parser = clap::value_parser!(u8).range(80..=200))]
    size: u8,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let ismn: Ismn = args.number.parse().context(args.number.clone())?;
    let scale = f32::from(args.size) / 100.0;
    let ending = args.output.extension().unwrap_or(args.output.as_os_str()).to_ascii_lowercase();
    let bytes = match ending.to_str() {
        Some("svg" | "-") => symbol::svg(ismn, scale).into_bytes(),
        Some("png") => symbol::png(ismn, scale)?,
        _ => bail!("{}: the name must end in .svg or .png", args.output.display()),
    };
    disk::save(Some(&args.output), &bytes).map(|()| Exit::Success)
}
