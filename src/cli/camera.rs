use super::output::{Format, Printer, Record};
use super::preview::Preview;
use super::{Exit, batch_name, tell, watch_for_interrupt};
use crate::camera::{Feed, Next, Video, Webcam, device};
use crate::disk;
use crate::follow::Tracker;
use crate::intake::{Arrival, Log, Source};
use crate::present::counted;
use crate::present::escape::{csv_row, printable};
use crate::present::json::BarcodeJson;
use crate::{Barcode, Ismn};
use anyhow::{Context, Result};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// After this long with no picture, the user is told that one is awaited.
const NOTICEABLE_WAIT: Duration = Duration::from_millis(1500);

/// Read ISMNs from scores held up to a webcam
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn camera                          each ISMN once, with a beep; Ctrl-C ends
  ismn camera --format csv > pile.csv
  ismn camera --once --timeout 30      one number, for a script
  ffmpeg -i pile.mp4 -f yuv4mpegpipe - | ismn camera --input -")]
pub(super) struct Args {
    /// List the usable cameras
    #[arg(long, exclusive = true)]
    list: bool,
    /// The camera's number, or part of its name [default: the first that works]
    #[arg(long, short, value_name = "N|NAME")]
    device: Option<String>,
    /// Read a YUV4MPEG2 video and not a camera; - is standard input
    #[arg(long, short, value_name = "FILE.y4m", conflicts_with = "device")]
    input: Option<PathBuf>,
    /// Stop after the first ISMN
    #[arg(long)]
    once: bool,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// How to print the results
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
    /// Also add each ISMN to this intake log
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// The batch name for the intake log
    #[arg(long, value_name = "NAME", requires = "db", value_parser = batch_name)]
    batch: Option<String>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("not a number of seconds")
}

#[derive(serde::Serialize)]
struct Shown {
    /// Seconds since the start.
    time: f64,
    #[serde(flatten)]
    barcode: BarcodeJson,
    #[serde(skip)]
    ismn: Ismn,
}

impl Shown {
    fn new(time: Duration, barcode: &Barcode) -> Option<Self> {
        Some(Self {
            time: time.as_millis() as f64 / 1000.0,
            ismn: barcode.ismn()?,
            barcode: barcode.into(),
        })
    }
}

const COLUMNS: &[&str] = &["time", "ismn", "ean"];

impl Record for Shown {
    fn text(&self) -> String {
        self.ismn.to_string()
    }

    fn csv(&self) -> String {
        csv_row(&[&self.time.to_string(), &self.ismn.to_string(), self.ismn.ean().as_str()])
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    if args.list {
        let line = |device: &device::Device| {
            let mode = device.modes.first().map(ToString::to_string).unwrap_or_default();
            format!("{}  {}  {mode}\n", device.number, printable(&device.name))
        };
        let lines: String = device::list()?.iter().map(line).collect();
        return disk::save(None, lines.as_bytes()).map(|()| Exit::Success);
    }
    let log = args.db.as_deref().map(Log::open).transpose()?;
    let mut feed: Box<dyn Feed> = match args.input.as_deref() {
        None => Box::new(Webcam::start(args.device.clone())),
        Some(path) if path == Path::new("-") => {
            Box::new(Video::start("standard input".into(), io::stdin()))
        }
        Some(path) => {
            let name = path.display().to_string();
            Box::new(Video::start(name.clone(), File::open(path).context(name)?))
        }
    };
    let mut printer = Printer::new(io::stdout().lock(), args.format, COLUMNS);
    let outcome = watch(args, &mut *feed, &mut printer, log);
    let finished = printer.finish();
    let count = outcome?;
    finished.map(|()| Exit::success_if(count > 0))
}

/// Reports each showing until something ends the run, and gives how many there were.
fn watch(
    args: &Args,
    feed: &mut dyn Feed,
    printer: &mut Printer<impl io::Write>,
    log: Option<Log>,
) -> Result<u64> {
    let (interrupted, mut tracker) = (watch_for_interrupt()?, Tracker::default());
    // A live picture is mirrored, so that it moves as the hand does.
    let mut preview = Preview::new(args.input.is_none());
    let is_up = |time: Duration| args.timeout.is_some_and(|limit| time >= limit);
    let (mut count, mut last_frame) = (0, (Duration::ZERO, Instant::now()));
    let (mut has_frames, mut has_told) = (false, args.input.is_some());
    while !interrupted.load(Ordering::Relaxed) {
        let frame = match feed.next()? {
            Next::Frame(frame) if !is_up(frame.time) => frame,
            Next::Waiting if !is_up(last_frame.0.saturating_add(last_frame.1.elapsed())) => {
                if !has_frames && !has_told && last_frame.1.elapsed() > NOTICEABLE_WAIT {
                    tell("Waiting for the camera's first picture; some take up to a minute.");
                    has_told = true;
                }
                continue;
            }
            Next::End => break,
            _ => {
                drop(preview);
                tell(&match has_frames {
                    true => format!("Time is up: {} read.", counted(count, "ISMN")),
                    false => "Time is up, and no picture has come yet.".into(),
                });
                break;
            }
        };
        has_frames = true;
        last_frame = (frame.time, Instant::now());
        let view = tracker.update(frame.time, frame.luma(), &frame.chroma);
        for shown in
            view.reports.iter().filter_map(|report| Shown::new(frame.time, &report.barcode))
        {
            if let Some(log) = &log {
                log.copies().add(&Arrival::new(
                    shown.ismn.ean(),
                    Source::Camera,
                    args.batch.as_deref().unwrap_or_default(),
                ))?;
            }
            preview.announce(shown.ismn);
            printer.print(&shown).and_then(|()| printer.flush())?;
            count += 1;
            if args.once {
                return Ok(count);
            }
        }
        preview.draw(frame.luma(), &view);
    }
    Ok(count)
}
