//! Follows the scores that are shown to a camera: frames in, one report for each showing and a
//! hint out. It does no I/O. `docs/method.md` explains it.

mod align;
mod cover;
mod grid;
mod hint;
mod join;
mod json;
mod room;
mod showing;
mod stack;
mod standing;
#[cfg(test)]
mod tests;

use crate::decode::{Band, Chroma, Outcome, Pyramid, Symbol};
use crate::scan::glance;
use crate::{Barcode, Corners, Ean13, Kind, Luma};
pub(crate) use hint::Hint;
pub(crate) use json::Sighting;
use room::Room;
use showing::Showing;
use standing::Hidden;
use std::time::Duration;

/// This many places that have not been read are followed at once, and this many of them are joined.
const MAX_UNREAD: usize = 6;
const MAX_JOINED: usize = 2;
/// What stands still for this long is part of the room. What a hand has held gets longer.
const STILL: Duration = Duration::from_millis(400);
const STILL_IN_HAND: Duration = Duration::from_secs(2);
/// Once the whole picture has stood still for this long, no hand is holding anything in front.
const AT_REST: Duration = Duration::from_millis(600);
/// Still parts of the picture are searched only this often.
const FULL_SEARCH: Duration = Duration::from_secs(1);
/// Time without frames is no sign that a score has gone, so one frame counts for at most this.
const LONGEST_FRAME: Duration = Duration::from_millis(300);

/// A showing that has just been counted.
pub(crate) struct Report {
    pub barcode: Barcode,
    /// A number of another kind on the same cover, which was reported before this ISMN showed.
    pub instead_of: Option<Ean13>,
}

/// A symbol that is being followed, with its number once it has been read.
pub(crate) struct Outline {
    pub corners: Corners,
    pub ean: Option<Ean13>,
}

/// What one frame has come to.
pub(crate) struct View {
    pub reports: Vec<Report>,
    pub outlines: Vec<Outline>,
    /// The hint is true only after the caller has saved the reports.
    pub hint: Hint,
}

#[derive(Default)]
pub(crate) struct Tracker {
    room: Room,
    showings: Vec<Showing>,
    hidden: Hidden,
    /// Whether they have been looked for since the picture came to rest.
    has_checked_hidden: bool,
    last_frame: Duration,
    /// How long frames have been coming, and when all of one was last searched.
    clock: Duration,
    searched: Duration,
}

impl Tracker {
    /// Takes in the next frame.
    pub fn update(&mut self, time: Duration, image: Luma<'_>, chroma: &Chroma) -> View {
        let interval = time.saturating_sub(self.last_frame).min(LONGEST_FRAME);
        self.clock += interval;
        self.last_frame = time;
        let (pyramid, now) = (Pyramid::new(image), self.clock);
        if let Some(zoom) = self.room.update(&pyramid, now) {
            self.showings.iter_mut().for_each(|showing| showing.rescale(zoom));
        }
        self.showings.iter_mut().for_each(|showing| showing.follow(&pyramid, interval));

        let (symbols, regions) = self.search(image, chroma);
        self.attach_all(symbols, &pyramid);
        regions.iter().for_each(|band| self.begin_unread(band, &pyramid));
        let joined = self.join_frames(&pyramid);
        self.attach_all(joined, &pyramid);

        self.showings.iter_mut().for_each(|showing| showing.close_frame(&pyramid, now));
        self.forget(now);
        let shown = self.showings.iter().filter(|showing| showing.is_shown());
        let outlines = shown.map(Showing::outline).collect();
        let reports = self.count();
        // What is in a hand comes before what has not moved.
        let hints =
            self.showings.iter().filter(|showing| !showing.is_standing(now)).filter_map(
                |showing| Some((!showing.has_kept_still(), showing.hint(&pyramid, now)?)),
            );
        View { reports, outlines, hint: hints.max().map_or(Hint::Invitation, |(_, hint)| hint) }
    }

    /// The symbols of one frame, and the other places that are striped like one.
    fn search(&mut self, image: Luma<'_>, chroma: &Chroma) -> (Vec<Symbol>, Vec<Band>) {
        let is_at_rest = self.room.is_at_rest(self.clock.saturating_sub(AT_REST));
        let can_check_hidden = is_at_rest && !self.hidden.is_empty();
        let is_settling = can_check_hidden && !self.has_checked_hidden;
        self.has_checked_hidden = can_check_hidden;
        let is_full = is_settling || self.clock >= self.searched + FULL_SEARCH;
        if is_full {
            self.searched = self.clock;
        }
        let is_followed = |band: &Band| {
            self.showings.iter().any(|showing| showing.is_held() && showing.overlaps(band))
        };
        let is_wanted = |band: &Band| {
            !self.room.is_still(band, self.clock.saturating_sub(STILL)) || is_followed(band)
        };
        let (symbols, mut regions) = glance(image, chroma, &|band| is_full || is_wanted(band));
        regions.retain(is_wanted);
        if is_at_rest && is_full {
            // With nothing in front, a symbol that does not show has been taken away.
            self.hidden.keep_seen(&symbols);
        }
        (symbols, regions)
    }

    /// Several looks at the same bars count once, and the one that settled them stands for all.
    fn attach_all(&mut self, mut symbols: Vec<Symbol>, pyramid: &Pyramid<'_>) {
        for symbol in symbols.extract_if(.., |symbol| self.hidden.has(symbol)) {
            // A cover that has been taken away must not be followed onto what stood behind it.
            let band = symbol.quad.band();
            let here = self.showings.iter_mut().filter(|showing| showing.holds(&band));
            here.filter(|_| symbol.barcode().is_some()).for_each(Showing::give_way);
        }
        symbols.sort_by_key(|symbol| (!symbol.is_final, symbol.outcome == Outcome::Weak));
        for (index, symbol) in symbols.iter().enumerate() {
            let is_same = |other: &Symbol| other.quad.shares_bars_with(&symbol.quad);
            if symbol.barcode().is_some() || !symbols[..index].iter().any(is_same) {
                self.attach(symbol, pyramid);
            }
        }
    }

    /// Gives a symbol to the showing with its number, or else to the one in its place.
    fn attach(&mut self, symbol: &Symbol, pyramid: &Pyramid<'_>) {
        let band = symbol.quad.band();
        let Outcome::Read(ean, _) = symbol.outcome else {
            self.begin_unread(&band, pyramid);
            let here = self.showings.iter_mut().filter(|showing| showing.overlaps(&band));
            return here.for_each(|showing| showing.note_unread(symbol, pyramid));
        };
        let is_free = |showing: &Showing| showing.ean().is_none() && showing.overlaps(&band);
        let is_own = |showing: &Showing| {
            showing.ean() == Some(ean) && !showing.stands_apart_from(&band, self.clock)
        };
        let own = self.showings.iter().position(is_own);
        let own = own.or_else(|| self.showings.iter().position(is_free)).unwrap_or_else(|| {
            self.showings.push(Showing::new(&band, pyramid, self.clock));
            self.showings.len() - 1
        });
        for (index, showing) in self.showings.iter_mut().enumerate() {
            if index == own {
                showing.note_read(symbol, self.clock);
            } else if showing.holds(&band) {
                showing.give_way();
            }
        }
    }

    fn begin_unread(&mut self, band: &Band, pyramid: &Pyramid<'_>) {
        let unread = self.showings.iter().filter(|showing| showing.ean().is_none()).count();
        if unread < MAX_UNREAD && !self.showings.iter().any(|showing| showing.overlaps(band)) {
            self.showings.push(Showing::new(band, pyramid, self.clock));
        }
    }

    /// The symbols that show in the joined frames of what this frame alone has not read.
    fn join_frames(&mut self, pyramid: &Pyramid<'_>) -> Vec<Symbol> {
        self.showings.iter_mut().for_each(|showing| showing.stack_frame(pyramid));
        let mut due: Vec<&Showing> = self.showings.iter().filter(|one| one.is_due()).collect();
        due.sort_by_key(|showing| std::cmp::Reverse(showing.is_shown()));
        due.into_iter().take(MAX_JOINED).flat_map(Showing::read_joined).collect()
    }

    /// Drops what has gone, what is part of the room, and a second showing of the same bars.
    fn forget(&mut self, now: Duration) {
        let mut kept: Vec<Showing> = Vec::new();
        self.showings.sort_by_key(|showing| (showing.ean().is_none(), !showing.is_shown()));
        for showing in self.showings.drain(..) {
            let band = showing.band();
            let patience = if showing.is_held() { STILL_IN_HAND } else { STILL };
            let is_room =
                !showing.is_known() && self.room.is_still(&band, now.saturating_sub(patience));
            let is_twin = showing.ean().is_none() && kept.iter().any(|one| one.overlaps(&band));
            if showing.has_ended(now) {
                if let Some((ean, place)) = showing.last_stand(now) {
                    self.hidden.add(ean, place);
                }
            } else if !(is_room || is_twin) {
                kept.push(showing);
            }
        }
        self.showings = kept;
    }

    /// Counts the showings that have become sure. Other barcodes beside an ISMN are not reported.
    fn count(&mut self) -> Vec<Report> {
        let is_ismn = |ean: &Ean13| ean.kind() == Kind::Ismn;
        let mut reports = Vec::new();
        for index in 0..self.showings.len() {
            let Some(barcode) = self.showings[index].count() else { continue };
            // Symbols on one cover move together.
            let (has_moved, now) = (!self.showings[index].has_kept_still(), self.clock);
            let mut beside = self.showings.iter_mut().filter(|showing| {
                let is_behind = showing.is_standing(now) || has_moved && showing.has_kept_still();
                showing.is_present() && !is_behind
            });
            if is_ismn(&barcode.ean) {
                let instead_of = beside.find_map(Showing::take_reported_other);
                reports.push(Report { barcode, instead_of });
            } else if !beside.any(|showing| showing.ean().as_ref().is_some_and(is_ismn)) {
                self.showings[index].is_reported_other = true;
                reports.push(Report { barcode, instead_of: None });
            }
        }
        reports
    }
}
