//! A port on loopback, and a browser that is sent there.

use super::tell;
use crate::disk;
use anyhow::{Context, Result};
use std::net::{Ipv4Addr, TcpListener};
use std::thread::JoinHandle;

/// Listens on the port that was asked for, or else on the usual one or any.
pub(super) fn listen(port: Option<u16>, usual: u16) -> Result<TcpListener> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    match port {
        Some(port) => bind(port)
            .with_context(|| format!("cannot listen on port {port}; choose another with --port")),
        None => bind(usual).or_else(|_| bind(0)).context("cannot listen on 127.0.0.1"),
    }
}

/// Prints the page's address, and starts a browser. Some do not return until they are closed.
pub(super) fn show(port: u16, no_open: bool) -> Result<Option<JoinHandle<()>>> {
    let address = format!("http://127.0.0.1:{port}/");
    disk::save(None, format!("{address}\n").as_bytes())?;
    let open = move || {
        if webbrowser::open(&address).is_err() {
            tell("No browser could be started; open the address above in one.");
        }
    };
    Ok((!no_open).then(|| std::thread::spawn(open)))
}
