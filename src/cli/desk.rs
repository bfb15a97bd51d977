use super::browser::{listen, show};
use super::{Exit, tell};
use crate::desk;
use crate::intake::{Log, Search, catalogue};
use anyhow::Result;
use std::path::PathBuf;
use std::thread::JoinHandle;

/// The same port each day lets the browser remember the camera permission and the batch name.
const USUAL_PORT: u16 = 9790;

/// Open the library intake desk in your browser
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn desk
  ismn desk --db deliveries.db --catalogue k10plus
  ismn desk --catalogue https://opac.example/sru --catalogue-index dc.identifier")]
pub(super) struct Args {
    /// The intake log [default: intake.db in your data folder]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 picks a free one [default: 9790 if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
    /// For this run, look up each number in dnb, k10plus, bnf, or the SRU server at URL, alma:URL or folio:URL
    #[arg(long, value_name = "NAME|URL")]
    catalogue: Option<String>,
    /// The catalogue's index of ISMNs [default: the preset's, or dc.identifier]
    #[arg(long, value_name = "INDEX", requires = "catalogue")]
    catalogue_index: Option<String>,
    /// Its index of ISBNs [default: the preset's, or the other index if that holds all numbers]
    #[arg(long, value_name = "INDEX", requires = "catalogue")]
    catalogue_isbn_index: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let [index, isbn_index] = [&args.catalogue_index, &args.catalogue_isbn_index]
        .map(|index| index.clone().unwrap_or_default());
    let search = args.catalogue.clone().map(|catalogue| Search { catalogue, index, isbn_index });
    search.as_ref().map(Search::open).transpose()?;
    let path = args.db.clone().map_or_else(Log::default_path, Ok)?;
    let log = Log::open(&path)?;
    if let Some(port) =
        log.port()?.filter(|&port| args.port.is_none() && desk::is_open_at(port, &path))
    {
        let flags = if search.is_some() { " Close it first to change its catalogue." } else { "" };
        tell(&format!("A desk has this log open already.{flags}"));
        show(port, args.no_open)?.map(JoinHandle::join);
        return Ok(Exit::Success);
    }
    let listener = listen(args.port, USUAL_PORT)?;
    let port = listener.local_addr()?.port();
    // A log that cannot be written can still be looked at, and says so at the first scan.
    log.note_port(port).unwrap_or_default();
    let wake = catalogue::start(log.another_connection()?, search.clone())?;
    show(port, args.no_open)?;
    tell(&format!("The desk is open, and saves to {}. Ctrl-C closes it.", path.display()));
    desk::serve(listener, log, search, wake).map(|()| Exit::Success)
}
