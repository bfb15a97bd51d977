use super::{Exit, output, tell};
use crate::intake::Log;
use crate::intake::catalogue::{self, Catalogue};
use anyhow::{Context, Result};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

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
    /// Look up each number in dnb, k10plus, bnf, or the SRU server at URL, alma:URL or folio:URL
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
    let catalogue = args
        .catalogue
        .as_deref()
        .map(|choice| {
            Catalogue::new(
                choice,
                args.catalogue_index.as_deref(),
                args.catalogue_isbn_index.as_deref(),
            )
        })
        .transpose()?;
    let listen = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match args.port {
        Some(port) => listen(port)
            .with_context(|| format!("cannot listen on port {port}; choose another with --port"))?,
        None => listen(USUAL_PORT).or_else(|_| listen(0)).context("cannot listen on 127.0.0.1")?,
    };
    let path = args.db.clone().map_or_else(Log::default_path, Ok)?;
    let log = Log::open(&path)?;
    let name = catalogue.as_ref().map(|catalogue| catalogue.name.clone());
    if let Some(catalogue) = catalogue {
        catalogue::start(log.another_connection()?, catalogue)?;
    }
    let address = format!("http://{}/", listener.local_addr()?);
    output::save(None, format!("{address}\n").as_bytes())?;
    tell(&format!("The desk is open, and saves to {}. Ctrl-C closes it.", path.display()));
    if !args.no_open {
        // Some browsers do not return until they are closed.
        std::thread::spawn(move || {
            if webbrowser::open(&address).is_err() {
                tell("No browser could be started; open the address above in one.");
            }
        });
    }
    crate::desk::serve(listener, log, name).map(|()| Exit::Success)
}
