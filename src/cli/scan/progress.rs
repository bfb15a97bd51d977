//! The progress bar, the closing summary and the exit status.

use crate::batch::Inputs;
use crate::batch::task::Outcome;
use crate::cli::{Exit, tell};
use crate::input::walk::{Found, Skipped};
use crate::present::counted;
use crate::report::layout::{Layout, Row};
use crate::report::output::Record;
use crate::report::tally::{STATUSES, Tally};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, IsTerminal};

pub(super) struct Progress {
    bar: ProgressBar,
    tally: Tally,
    layout: Layout,
    passed_over: u64,
    excluded: u64,
    /// The files without an ISMN, and whether the latest is one so far.
    files_without: u64,
    is_without: Option<bool>,
    had_trouble: bool,
    to_file: bool,
    /// Whether the results appear where the bar does.
    shares_screen: bool,
}

impl Progress {
    pub fn start(inputs: &Inputs, earlier: Tally, layout: Layout, to_file: bool) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {msg}{eta} left");
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        if !bar.is_hidden() {
            // Counted on the side, so that a vast folder does not delay the first result.
            let (files, bar) = (inputs.files(), bar.downgrade());
            std::thread::spawn(move || {
                let count = files.filter(|found| !matches!(found, Found::PassedOver(..))).count();
                bar.upgrade().inspect(|bar| bar.set_length(count as u64));
            });
        }
        Self {
            bar,
            tally: earlier,
            layout,
            files_without: 0,
            is_without: None,
            passed_over: 0,
            excluded: 0,
            had_trouble: false,
            to_file,
            shares_screen: !to_file && io::stdout().is_terminal(),
        }
    }

    /// Prints a result without tearing the bar.
    pub fn above<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.shares_screen { self.bar.suspend(print) } else { print() }
    }

    /// Does something that may have messages, without tearing the bar.
    pub fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        self.bar.suspend(work)
    }

    /// Counts a record that has been written.
    pub fn tally(&mut self, record: &impl Row) {
        self.tally.add(record.status());
        let unit = self.layout.unit();
        self.bar.set_message(format!("{} with an ISMN, ", counted(self.tally.0[0], unit)));
    }

    /// Tells of a page's troubles, and moves the bar on.
    pub fn count(&mut self, outcome: &Outcome) {
        self.passed_over += u64::from(outcome.passed_over == Some(Skipped::Other));
        self.excluded += u64::from(outcome.passed_over == Some(Skipped::Excluded));
        if let Some(record) = &outcome.record {
            let status = record.status();
            self.had_trouble |= status == "error";
            if status != "error" {
                self.is_without = Some(self.is_without != Some(false) && status != "ismn");
            } else if !self.shares_screen || (self.layout.per_file && record.pages > 1) {
                self.bar.suspend(|| tell(&format!("ismn: {}", record.text())));
            }
        }
        let warning = outcome
            .record
            .as_ref()
            .and_then(|record| Some(format!("{}: {}", record.label(), record.warning.as_ref()?)));
        for message in warning.iter().chain(&outcome.troubles) {
            self.bar.suspend(|| tell(&format!("ismn: {message}")));
        }
        self.had_trouble |= !outcome.troubles.is_empty();
        if outcome.ends_file {
            self.files_without += u64::from(self.is_without.take() == Some(true));
        }
        self.bar.inc(u64::from(outcome.ends_file));
    }

    pub fn finish(self, interrupted: bool, can_resume: bool) -> Exit {
        self.bar.finish_and_clear();
        let pages: u64 = self.tally.0.iter().sum();
        let is_watched = io::stderr().is_terminal();
        let has_summary = (is_watched && (pages > 1 || self.to_file))
            || pages == 0
            || self.passed_over + self.excluded > 0;
        if has_summary {
            tell(&self.summary(pages));
        }
        if (has_summary || is_watched) && self.files_without > 0 && !self.layout.printed {
            let files = counted(self.files_without, "file");
            tell(&format!(
                "{files} gave no ISMN. Add --printed to look for it in the small print."
            ));
        }
        match self.tally.0 {
            _ if interrupted => {
                tell(if self.to_file && can_resume {
                    "Stopped. Add --resume to the same command to go on."
                } else {
                    "Stopped."
                });
                Exit::Interrupted
            }
            [.., errors] if errors > 0 || self.had_trouble => Exit::Trouble,
            [ismns, printed, ..] => Exit::success_if(ismns + printed > 0),
        }
    }

    fn summary(&self, pages: u64) -> String {
        let shown = self.tally.0.iter().zip(STATUSES).filter(|(count, _)| **count > 0);
        let parts: Vec<String> =
            shown.map(|(count, (_, words))| format!("{count} {words}")).collect();
        let scanned = match pages {
            0 => "No images or PDFs found.".into(),
            _ if self.layout.per_file => {
                format!("{}: {}.", counted(pages, "file"), parts.join(", "))
            }
            _ => format!(
                "{} in {}: {}.",
                counted(pages, "page"),
                counted(self.bar.position(), "file"),
                parts.join(", ")
            ),
        };
        let others = (self.passed_over > 0)
            .then(|| format!("{} passed over.", counted(self.passed_over, "other file")));
        let excluded = (self.excluded > 0).then(|| {
            format!(
                "{} passed over as a waste bin, a snapshot or excluded.",
                counted(self.excluded, "name")
            )
        });
        [Some(scanned), others, excluded].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
