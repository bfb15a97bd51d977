//! Looks up each new number in a library catalogue over SRU, in the background.

mod proxy;
mod response;
mod sru;

pub(crate) use sru::Catalogue;

use super::lookups::Answer;
use super::{Log, Search};
use crate::Ean13;
use anyhow::{Result, bail};
use std::time::{Duration, Instant};

/// The pause after each request, to be polite, and between looks at an idle log.
const PAUSE: Duration = Duration::from_secs(1);
const IDLE: Duration = Duration::from_millis(250);
/// After failures in a row, the pause doubles up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// The XML parser recurses; this is enough for the deepest answer that `response` lets through.
const STACK_BYTES: usize = 64 << 20;

/// Starts looking up the numbers in `log`, for as long as the program runs. Unless the search is
/// `fixed`, it follows the log's settings.
pub(crate) fn start(log: Log, fixed: Option<Search>) -> Result<()> {
    let work = move || {
        let (mut search, mut catalogue, mut pause, mut next) =
            (Search::default(), None, PAUSE, Instant::now());
        // A log that is busy or cannot be written shows on the page; here it only means waiting.
        loop {
            let wanted = fixed.clone().or_else(|| Some(log.settings().ok()?.search));
            if let Some(wanted) = wanted.filter(|wanted| *wanted != search) {
                catalogue = wanted.open().unwrap_or_default();
                if catalogue.as_ref().is_none_or(|new| log.reopen_lookups(&new.identity()).is_ok())
                {
                    (search, pause, next) = (wanted, PAUSE, Instant::now());
                }
            }
            let ready = catalogue.as_ref().filter(|_| Instant::now() >= next);
            let Some((catalogue, ean)) =
                ready.and_then(|ready| Some((ready, log.due_lookup().ok()??)))
            else {
                std::thread::sleep(IDLE);
                continue;
            };
            let answer = catalogue.ask(ean);
            pause = match (log.keep_answer(ean, &catalogue.identity(), &answer), answer) {
                (_, Answer::Failed { wait, .. }) => (2 * pause).min(LONGEST_PAUSE).max(wait),
                (Err(_), _) => (2 * pause).min(LONGEST_PAUSE),
                (Ok(()), _) => PAUSE,
            };
            next = Instant::now() + pause;
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
    Ok(())
}

/// Asks a catalogue for one number, and says in words what came of it. Nothing is kept.
pub(crate) fn try_out(catalogue: Catalogue, ean: Ean13) -> Result<String> {
    let asking =
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || catalogue.ask(ean))?;
    let number = crate::present::number(ean);
    match asking.join().unwrap_or_else(|_| Answer::failed("its answer could not be read")) {
        Answer::Matches(records) | Answer::Partial(records) => {
            Ok(format!("It works, and knows {number} as “{}”", records[0].describe(ean).title))
        }
        Answer::NoMatch(_) => Ok(format!("It answers, but has no record for {number}")),
        Answer::Diagnostic(detail) => bail!("it refused the search: {detail}"),
        Answer::Failed { cause, .. } => bail!("{cause}"),
    }
}
