//! Looks up each new number in a library catalogue over SRU, in the background.

mod proxy;
mod response;
mod sru;

pub(crate) use sru::Catalogue;

use super::lookups::Answer;
use super::{Log, Search};
use crate::Ean13;
use crate::messages::{Message, message};
use anyhow::Result;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The pause after each request, to be polite, and between looks at an idle log.
const PAUSE: Duration = Duration::from_secs(1);
const IDLE: Duration = Duration::from_millis(250);
/// After failures in a row, the pause doubles up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// The XML parser recurses; this is enough for the deepest answer that `response` lets through.
const STACK_BYTES: usize = 64 << 20;

/// Ends the waiting after failures, once the catalogue is known to answer again.
#[derive(Clone, Default)]
pub(crate) struct Wake(Arc<AtomicBool>);

impl Wake {
    pub fn now(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Starts looking up the numbers in `log`, for as long as the program runs. Unless the search is
/// `fixed`, it follows the log's settings.
pub(crate) fn start(log: Log, fixed: Option<Search>) -> Result<Wake> {
    let wake = Wake::default();
    let woken = Arc::clone(&wake.0);
    let work = move || {
        let (mut search, mut catalogue, mut pause, mut next) =
            (Search::default(), None, PAUSE, Instant::now());
        // A log that is busy or cannot be written shows on the page; here it only means waiting.
        loop {
            let wanted = fixed.clone().or_else(|| Some(log.settings().ok()?.search));
            let is_woken = woken.swap(false, Ordering::Relaxed);
            if let Some(wanted) = wanted.filter(|wanted| is_woken || *wanted != search) {
                catalogue = wanted.open().unwrap_or_default();
                if catalogue
                    .as_ref()
                    .is_none_or(|new| log.lookups().reopen(&new.identity()).is_ok())
                {
                    (search, pause, next) = (wanted, PAUSE, Instant::now());
                }
            }
            let ready = catalogue.as_ref().filter(|_| Instant::now() >= next);
            let Some((catalogue, ean)) =
                ready.and_then(|ready| Some((ready, log.lookups().next_due().ok()??)))
            else {
                std::thread::sleep(IDLE);
                continue;
            };
            let answer = catalogue.ask(ean);
            pause = match (log.lookups().keep_answer(ean, &catalogue.identity(), &answer), answer) {
                (_, Answer::Failed { wait, .. }) => (2 * pause).min(LONGEST_PAUSE).max(wait),
                (Err(_), _) => (2 * pause).min(LONGEST_PAUSE),
                (Ok(()), _) => PAUSE,
            };
            next = Instant::now() + pause;
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
    Ok(wake)
}

/// Asks a catalogue for one number, and says in words what came of it. Nothing is kept.
pub(crate) fn try_out(catalogue: Catalogue, ean: Ean13) -> Result<Message, Message> {
    let asking =
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || catalogue.ask(ean));
    let answer = asking.map_err(Message::verbatim)?.join();
    let number = crate::present::number(ean);
    match answer.unwrap_or_else(|_| Answer::failed(message!("lookup.unreadable"))) {
        Answer::Matches(records) | Answer::Partial(records) => {
            Ok(message!("catalogue.works", number = number, title = records[0].describe(ean).title))
        }
        Answer::NoMatch(_) => Ok(message!("catalogue.answers", number = number)),
        Answer::Diagnostic(detail) => Err(message!("catalogue.refused", detail = detail)),
        Answer::Failed { cause, .. } => Err(message!("catalogue.failed", detail = cause)),
    }
}
