//! The camera's picture on the terminal.
//!
//! It is drawn whole on the alternate screen, where neither a key nor a resize can leave debris.
//! Results are printed on the normal screen, so they stay in the scrollback. Nothing else about
//! the terminal is changed, so even a kill leaves it usable.

use crate::follow::{Outline, View};
use crate::present::annotate::outline;
use crate::{Ismn, Kind, Luma};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// A terminal cannot draw much faster.
const INTERVAL: Duration = Duration::from_millis(66);
const MAX_COLUMNS: usize = 110;
const LATEST_SHOWN: usize = 3;
/// Lines left for the hint, the latest results and the count.
const SPARE_LINES: usize = LATEST_SHOWN + 2;
/// Of the 256 colours: the first of 24 greys, and the outlines.
const BLACK: u8 = 232;
const GREEN: u8 = 46;
const BLUE: u8 = 39;
const RED: u8 = 196;
const ALTERNATE_SCREEN: &str = "\x1b[?1049h";
const NORMAL_SCREEN: &str = "\x1b[?1049l";

pub(super) struct Preview {
    is_on: bool,
    mirrored: bool,
    /// `None` while the normal screen shows.
    drawn: Option<Instant>,
    read: Vec<Ismn>,
}

impl Preview {
    pub fn new(mirrored: bool) -> Self {
        let is_on = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        // Windows' console understands escape sequences only once asked to.
        #[cfg(windows)]
        let is_on = is_on && crossterm::ansi_support::supports_ansi();
        Self { is_on, mirrored, drawn: None, read: Vec::new() }
    }

    fn write(&self, text: &str) {
        if self.is_on {
            io::stderr().write_all(text.as_bytes()).unwrap_or_default();
        }
    }

    fn hide(&mut self) {
        if self.drawn.take().is_some() {
            self.write(NORMAL_SCREEN);
        }
    }

    /// Beeps, and makes way for a line of results.
    pub fn announce(&mut self, ismn: Ismn) {
        self.hide();
        self.write("\x07");
        self.read.push(ismn);
    }

    pub fn draw(&mut self, image: Luma<'_>, view: &View) {
        if !self.is_on || self.drawn.is_some_and(|drawn| drawn.elapsed() < INTERVAL) {
            return;
        }
        if self.drawn.replace(Instant::now()).is_none() {
            self.write(ALTERNATE_SCREEN);
        }
        let size =
            crossterm::terminal::size().ok().filter(|&(columns, lines)| columns > 1 && lines > 1);
        let (columns, lines) =
            size.map_or((80, 24), |(columns, lines)| (usize::from(columns), usize::from(lines)));
        // Each character shows two square dots, one above the other.
        let most_dots = 2 * lines.saturating_sub(SPARE_LINES).max(1);
        let width =
            (columns - 1).min(MAX_COLUMNS).min(most_dots * image.width / image.height).max(1);
        let height = (width * image.height / image.width / 2 * 2).clamp(2, most_dots);
        let mut dots = shrink(image, &view.outlines, width, height);
        if self.mirrored {
            dots.chunks_exact_mut(width).for_each(<[u8]>::reverse);
        }
        let mut text = String::from("\x1b[?25l\x1b[H");
        for pair in dots.chunks_exact(2 * width) {
            text.extend(
                (0..width).map(|x| format!("\x1b[38;5;{};48;5;{}m▀", pair[x], pair[width + x])),
            );
            text += "\x1b[0m\x1b[K\n";
        }
        let fit = |line: &str| line.chars().take(columns - 1).collect::<String>();
        text += &format!("\x1b[1m{}\x1b[0m\x1b[K\n", fit(view.hint.text()));
        let latest = &self.read[self.read.len().saturating_sub(LATEST_SHOWN)..];
        text.extend(latest.iter().map(|ismn| format!("{}\x1b[K\n", fit(&ismn.to_string()))));
        text += &fit(&format!("{} read; Ctrl-C ends, and shows them all", self.read.len()));
        self.write(&format!("{text}\x1b[J\x1b[H\x1b[?25h"));
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        self.hide();
    }
}

/// The colour of each dot: the picture in grey, with the symbols outlined.
fn shrink(image: Luma<'_>, outlines: &[Outline], width: usize, height: usize) -> Vec<u8> {
    let dot = |index: usize| {
        let place = |dot: usize, part: usize, dots: usize, size: usize| {
            (4 * dot + part) * size / (4 * dots)
        };
        let grey = |i: usize| {
            image.row(place(index / width, i / 4, height, image.height))
                [place(index % width, i % 4, width, image.width)]
        };
        BLACK + ((0..16).map(|i| usize::from(grey(i))).sum::<usize>() * 24 / (16 * 256)) as u8
    };
    let mut dots: Vec<u8> = (0..width * height).map(dot).collect();
    for Outline { corners, ean } in outlines {
        let colour = ean.map_or(RED, |ean| if ean.kind() == Kind::Ismn { GREEN } else { BLUE });
        for [x, y] in outline(*corners) {
            let scaled = |pixel: i32, dots: usize, size: usize| {
                (pixel.max(0) as usize * dots / size).min(dots - 1)
            };
            dots[scaled(y, height, image.height) * width + scaled(x, width, image.width)] = colour;
        }
    }
    dots
}
