//! Tracks one symbol from frame to frame, for as long as the cover that bears it is in view.

use super::Outline;
use super::cover::Cover;
use super::grid::{MODULES, Pose};
use super::hint::Hint;
use super::join::FINE;
use super::stack::Stack;
use super::standing::is_same_place;
use crate::decode::{Band, Chroma, Objection, Outcome, Point, Pyramid, Quad, Symbol};
use crate::scan::glance;
use crate::{Barcode, Ean13, Kind, Luma};
use std::time::Duration;

/// A number counts only after this many readings, each from frames of its own.
const CONFIRMATIONS: u32 = 2;
/// Once a frame has shown a seam or a fold, this many readings from about as near or nearer are
/// needed. After two such frames the number never counts.
const READS_AFTER_OBJECTION: u32 = 8;
/// A showing has ended once its cover has been gone for this long.
const ABSENCE: Duration = Duration::from_millis(750);
/// A symbol has this long to be read before it is called damaged.
const DAMAGED_AFTER: Duration = Duration::from_millis(1500);
/// A counted symbol that has not moved for this long has been put down.
const STANDING: Duration = Duration::from_secs(3);
/// Bars that move more modules a frame than this are smeared.
const FAST: f32 = 8.0;

/// How much of the symbol was recognised in the latest frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Seen {
    Nothing,
    Cover,
    /// The bars match those of the frames before, but were not read.
    Bars,
    Number,
}

pub(super) struct Showing {
    pose: Pose,
    /// Where the symbol lay in the previous frame.
    last_pose: Pose,
    /// The bars' height in modules.
    height: f32,
    /// The look of the cover around the symbol, by which it is followed. This is `None` once
    /// another number has been read in its place.
    cover: Option<Cover>,
    /// The unread frames that are being combined into a clearer picture.
    stack: Option<Stack>,
    seen: Seen,
    barcode: Option<Barcode>,
    reads: u32,
    is_counted: bool,
    /// Whether the number was reported although it is not an ISMN.
    pub is_reported_other: bool,
    /// Whether every frame since the last reading has shown the same bars.
    is_unchanged: bool,
    /// Whether the decoder has recognised a barcode here, readable or not.
    is_symbol: bool,
    /// How many readings had a wrong check digit, or print that contradicts the bars.
    misprints: u32,
    /// How many readings showed a seam or a fold, and the symbol's size at the latest of them.
    objections: (u32, f32),
    has_moved: bool,
    /// The place of the latest readings, and the time of the first reading there.
    rest: Option<(Band, Duration)>,
    /// Whether the symbol was ever read in another place.
    was_elsewhere: bool,
    speed: f32,
    began: Duration,
    absent_since: Option<Duration>,
}

fn height_of(band: &Band) -> f32 {
    (MODULES * band.height / band.width.max(1.0)).clamp(10.0, 80.0)
}

impl Showing {
    pub fn new(band: &Band, pyramid: &Pyramid<'_>, now: Duration) -> Self {
        let pose = Pose::of(band);
        Self {
            pose,
            last_pose: pose,
            height: height_of(band),
            cover: Some(Cover::new(pyramid, &pose)),
            stack: None,
            seen: Seen::Cover,
            barcode: None,
            reads: 0,
            is_counted: false,
            is_reported_other: false,
            is_unchanged: false,
            is_symbol: false,
            misprints: 0,
            objections: (0, 0.0),
            has_moved: false,
            rest: None,
            was_elsewhere: false,
            speed: 0.0,
            began: now,
            absent_since: None,
        }
    }

    pub fn ean(&self) -> Option<Ean13> {
        self.barcode.as_ref().map(|barcode| barcode.ean)
    }

    pub fn band(&self) -> Band {
        let Pose { centre, across, along } = self.pose;
        let (width, height) = (MODULES * across.length(), self.height * along.length());
        Band { centre, across: across.unit(), along: along.unit(), width, height }
    }

    pub fn is_present(&self) -> bool {
        self.seen > Seen::Nothing
    }

    /// Returns whether the symbol has been read, contradicted or found to be misprinted.
    pub fn is_known(&self) -> bool {
        self.barcode.is_some() || self.objections.0 + self.misprints > 0
    }

    /// Returns whether the symbol is known, or has moved as if held in a hand. Any other stripes
    /// may be part of the background.
    pub fn is_held(&self) -> bool {
        self.has_moved || self.is_known()
    }

    /// Returns whether the person should get an outline and hints for this symbol.
    pub fn is_shown(&self) -> bool {
        self.is_present() && self.is_held() && self.is_symbol
    }

    /// Returns whether the symbol is in view and the band's centre lies on its bars.
    pub fn holds(&self, band: &Band) -> bool {
        self.is_present() && self.band().quad().contains(band.centre)
    }

    pub fn overlaps(&self, band: &Band) -> bool {
        self.holds(band) || self.is_present() && band.quad().contains(self.pose.centre)
    }

    pub fn has_ended(&self, now: Duration) -> bool {
        let grace = if self.is_held() && self.is_symbol { ABSENCE } else { Duration::ZERO };
        self.absent_since.is_some_and(|since| now >= since + grace)
    }

    /// Returns whether the symbol has been counted and was in the same place at every reading.
    pub fn has_kept_still(&self) -> bool {
        self.is_counted && !self.was_elsewhere
    }

    /// Returns whether the symbol has been counted and put down, so that it is now background.
    pub fn is_standing(&self, now: Duration) -> bool {
        self.is_counted && self.rest.is_some_and(|(_, since)| now >= since + STANDING)
    }

    /// Returns whether the symbol has been put down and the band must belong to another copy,
    /// because it lies elsewhere or is much nearer.
    pub fn stands_apart_from(&self, band: &Band, now: Duration) -> bool {
        let is_elsewhere = self.is_present() && !self.overlaps(band);
        self.is_standing(now) && (is_elsewhere || band.width > 1.25 * self.band().width)
    }

    /// Returns the number and its place if the symbol was at rest. One that vanishes at rest has
    /// probably been hidden rather than taken away.
    pub fn last_stand(&self, now: Duration) -> Option<(Ean13, Band)> {
        let (place, _) = self.rest.filter(|_| self.has_kept_still() || self.is_standing(now))?;
        Some((self.ean()?, place))
    }

    /// Adjusts the pose after the camera's frames have changed size.
    pub fn rescale(&mut self, zoom: f32) {
        self.pose = Pose { centre: self.pose.centre * zoom, ..self.pose.zoomed(zoom) };
        self.stack = None;
    }

    /// Starts a new frame by finding where the cover has moved.
    pub fn follow(&mut self, pyramid: &Pyramid<'_>, interval: Duration) {
        self.last_pose = self.pose;
        let last_seen = self.is_present().then_some(interval);
        let found =
            self.cover.as_ref().and_then(|cover| cover.find(pyramid, &self.pose, last_seen));
        self.seen = if found.is_some() { Seen::Cover } else { Seen::Nothing };
        if let Some(pose) = found {
            self.speed = (pose.centre - self.pose.centre).length() / pose.size();
            self.pose = pose;
        }
    }

    /// Moves the pose to where the decoder found the bars, keeping it the same way up.
    fn settle_on(&mut self, band: &Band) {
        let (before, pose) = (self.pose, Pose::of(band));
        self.pose = pose.zoomed(pose.across.dot(before.across).signum());
        (self.height, self.stack) = (height_of(band), None);
    }

    pub fn note_read(&mut self, symbol: &Symbol, now: Duration) {
        if self.seen == Seen::Number {
            return;
        }
        let band = symbol.quad.band();
        if !self.rest.is_some_and(|(place, _)| is_same_place(&place, &band)) {
            self.was_elsewhere = self.rest.is_some();
            self.rest = Some((band, now));
        }
        self.settle_on(&band);
        let can_show_seam = self.pose.size() > 0.9 * self.objections.1;
        self.reads = self.reads.saturating_add(can_show_seam.into());
        (self.barcode, self.seen, self.is_symbol) = (symbol.barcode(), Seen::Number, true);
    }

    pub fn note_unread(&mut self, symbol: &Symbol, pyramid: &Pyramid<'_>) {
        let band = symbol.quad.band();
        // What was found first may have been only the part beside a reflection.
        let is_wider = band.width > 1.25 * MODULES * self.pose.size();
        if self.barcode.is_none() && is_wider {
            self.settle_on(&band);
            self.cover = Some(Cover::new(pyramid, &self.pose));
        }
        self.is_symbol = true;
        if symbol.outcome != Outcome::Weak {
            // These frames have given one reading, and must not give a second.
            (self.stack, self.is_unchanged) = (None, false);
        }
        match symbol.outcome {
            Outcome::Contradicted(Objection::Seam | Objection::Miscount, _) => {
                (self.objections, self.reads) = ((self.objections.0 + 1, self.pose.size()), 0);
            }
            Outcome::BadCheckDigit | Outcome::Contradicted(..) => {
                (self.misprints, self.reads) = (self.misprints + 1, 0);
            }
            Outcome::Weak | Outcome::Read(..) => {}
        }
    }

    /// Stops following the cover, because another number has been read in this place. From now on,
    /// only a reading of its own number shows that the symbol is still there.
    pub fn give_way(&mut self) {
        if self.seen != Seen::Number {
            (self.cover, self.seen) = (None, Seen::Nothing);
        }
    }

    /// Adds the frame to the stack, unless the symbol was read from this frame alone.
    pub fn stack_frame(&mut self, pyramid: &Pyramid<'_>) {
        if self.seen == Seen::Number || self.cover.is_none() {
            return;
        }
        // A moving reflection can mislead the search for the cover, so after a jump the previous
        // pose is tried too.
        let guesses = [Some(self.pose), (self.speed > 2.0).then_some(self.last_pose)];
        let add = |stack: &mut Stack| {
            guesses.into_iter().flatten().find_map(|pose| stack.add(pyramid, pose))
        };
        if let Some(pose) = self.stack.as_mut().and_then(add) {
            (self.pose, self.seen) = (pose, Seen::Bars);
            self.has_moved |= self.stack.as_ref().is_some_and(|stack| stack.has_moved_to(&pose));
        } else {
            // What was followed until now may have been a cover that has left these bars behind.
            self.has_moved = false;
            self.stack = self.is_present().then(|| {
                let mut stack = Stack::new(pyramid, &self.pose, self.height);
                stack.add(pyramid, self.pose);
                stack
            });
        }
    }

    /// Returns whether it is time to try reading the stacked frames.
    pub fn is_due(&self) -> bool {
        self.is_held() && self.stack.as_ref().is_some_and(Stack::is_due)
    }

    /// Decodes the stacked frames as one picture. Returns the symbols found, with their outlines in
    /// the coordinates of the latest frame.
    pub fn read_joined(&self) -> Vec<Symbol> {
        let Some(joined) = self.stack.as_ref().map(Stack::joined) else { return Vec::new() };
        let image = Luma { pixels: &joined.pixels, width: joined.width, height: joined.height };
        let middle = Point { x: joined.width as f32, y: joined.height as f32 } * 0.5;
        let (mut symbols, _) = glance(image, &Chroma::default(), &|_| true);
        for Symbol { quad, .. } in &mut symbols {
            let places = quad.0.map(|corner| (corner - middle) * FINE.recip());
            *quad = Quad(places.map(|place| self.pose.point(place.x, place.y)));
        }
        // Neighbouring symbols are dropped, since their bars were not compared from frame to frame.
        symbols.retain(|symbol| self.overlaps(&symbol.quad.band()));
        symbols
    }

    /// Finishes a frame, and updates the cover's look from it if it surely shows the same cover.
    pub fn close_frame(&mut self, pyramid: &Pyramid<'_>, now: Duration) {
        self.absent_since = (!self.is_present()).then(|| self.absent_since.unwrap_or(now));
        self.is_unchanged =
            self.seen == Seen::Number || self.is_unchanged && self.seen == Seen::Bars;
        if self.seen == Seen::Number {
            self.stack = Some(Stack::new(pyramid, &self.pose, self.height));
            self.cover.get_or_insert_with(|| Cover::new(pyramid, &self.pose));
        }
        // A thumb that lies still shows the same bars as before, but is no part of the cover.
        let is_own = self.is_unchanged || self.barcode.is_none() && self.seen == Seen::Bars;
        if let Some(cover) = self.cover.as_mut().filter(|_| is_own) {
            cover.learn(pyramid, &self.pose);
        }
    }

    /// Returns the barcode exactly once, when enough readings have confirmed it.
    pub fn count(&mut self) -> Option<Barcode> {
        let needed = match self.objections.0 {
            0 => CONFIRMATIONS,
            1 => READS_AFTER_OBJECTION,
            _ => return None,
        };
        let is_due = !self.is_counted && self.reads >= needed;
        self.is_counted |= is_due;
        self.barcode.clone().filter(|_| is_due)
    }

    pub fn take_reported_other(&mut self) -> Option<Ean13> {
        std::mem::take(&mut self.is_reported_other).then(|| self.ean())?
    }

    pub fn outline(&self) -> Outline {
        Outline { corners: self.band().quad().corners(), ean: self.ean() }
    }

    pub fn hint(&self, pyramid: &Pyramid<'_>, now: Duration) -> Option<Hint> {
        let kind = self.ean().map(|ean| ean.kind());
        let hint = match kind {
            _ if !self.is_shown() => return None,
            Some(kind) if self.is_counted && self.is_unchanged => Hint::counted(kind),
            Some(kind) if self.is_counted && kind != Kind::Ismn => Hint::counted(kind),
            _ if !self.is_counted && self.objections.0 >= CONFIRMATIONS => Hint::Torn,
            _ if self.seen == Seen::Number || self.speed > FAST => Hint::HoldStill,
            None if self.misprints >= CONFIRMATIONS => Hint::Misprinted,
            _ => match Hint::aiming(pyramid, &self.pose) {
                Hint::Damaged if now < self.began + DAMAGED_AFTER => Hint::HoldStill,
                aiming => aiming,
            },
        };
        Some(hint)
    }
}
