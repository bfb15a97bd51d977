//! Looks up each new number in a library catalogue over SRU, in the background.

mod response;
mod sru;

pub(crate) use sru::Catalogue;

use super::Log;
use super::lookups::Answer;
use anyhow::Result;
use std::time::Duration;

/// The pause after each request, to be polite, and between looks at an idle log.
const PAUSE: Duration = Duration::from_secs(1);
const IDLE: Duration = Duration::from_millis(250);
/// After failures in a row, the pause doubles up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// The XML parser recurses; this is enough for the deepest answer that `response` lets through.
const STACK_BYTES: usize = 64 << 20;

/// Starts looking up the numbers in `log`, for as long as the program runs.
pub(crate) fn start(mut log: Log, catalogue: Catalogue) -> Result<()> {
    log.reopen_lookups(&catalogue.identity())?;
    let work = move || {
        let mut pause = PAUSE;
        loop {
            // A log that is busy or cannot be written shows on the page; here it only means waiting.
            let Ok(Some(ean)) = log.due_lookup() else {
                std::thread::sleep(IDLE);
                continue;
            };
            let answer = catalogue.ask(ean);
            pause = match (log.keep_answer(ean, &catalogue.identity(), &answer), answer) {
                (_, Answer::Failed { wait, .. }) => (2 * pause).min(LONGEST_PAUSE).max(wait),
                (Err(_), _) => (2 * pause).min(LONGEST_PAUSE),
                (Ok(()), _) => PAUSE,
            };
            std::thread::sleep(pause);
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
    Ok(())
}
