//! Reads and wrong numbers on simulated photos, by subject and fault; and the evidence that the
//! acceptance rule has to tell apart. Fails if any number is wrong.
//!
//! `cargo bench --features internals --bench simulate -- [TRIALS [FIRST]]`

mod support;

use ismn::internals::{Measure, take_measures};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use support::wear::Wear;
use support::{BLURS, Fault, Subject};

const STAGES: [&str; 2] = ["sharp", "restored"];

#[derive(Clone, Copy, Default)]
struct Counts {
    trials: u32,
    read: u32,
    unreadable: u32,
    wrong: u32,
}

#[derive(Default)]
struct Results {
    counts: BTreeMap<Fault, [Counts; 5]>,
    /// Each trial's surest fit in each stage that has the printed digits, and its surest that has others.
    right: Vec<Measure>,
    misread: Vec<Measure>,
}

fn run(number: u64, results: &Mutex<Results>) {
    let trial = support::trial(number);
    let (findings, measures) = (trial.picture.scan(), take_measures());
    let is_true = |ean: &str| trial.truth.as_deref() == Some(ean);
    let wrong: Vec<_> =
        findings.barcodes.iter().filter(|barcode| !is_true(barcode.ean.as_str())).collect();
    for barcode in &wrong {
        println!(
            "trial {number} ({:?}, {:?}) was read as {}",
            trial.subject, trial.fault, barcode.ean
        );
    }
    let mut results = results.lock().unwrap();
    let counts = &mut results.counts.entry(trial.fault).or_default()[trial.subject as usize];
    counts.trials += 1;
    counts.read += u32::from(findings.barcodes.len() > wrong.len());
    counts.unreadable += u32::from(findings.barcodes.is_empty() && !findings.unreadable.is_empty());
    counts.wrong += wrong.len() as u32;
    let wrong_digits = |measure: &Measure| {
        let printed = trial.printed.as_ref().map_or("", |printed| &printed[1..]);
        12 - printed.bytes().zip(measure.digits.bytes()).filter(|(a, b)| a == b).count()
    };
    let surest = |wrong: RangeInclusive<usize>, stage: &str| {
        let fits =
            measures.iter().filter(|fit| fit.stage == stage && wrong.contains(&wrong_digits(fit)));
        fits.max_by(|a, b| a.spare_margin.total_cmp(&b.spare_margin)).cloned()
    };
    // A cover or a streak can truly spell one other digit, which the check digit always shows.
    let is_altered =
        trial.subject == Subject::HiddenDigits || trial.fault == Fault::Wear(Wear::Streak);
    for stage in STAGES {
        results.right.extend(surest(0..=0, stage));
        let misread = surest(1 + usize::from(is_altered)..=12, stage);
        if let Some(close) = misread.as_ref().filter(|measure| measure.spare_margin > 0.0) {
            let (subject, fault, spare) = (trial.subject, trial.fault, close.spare_margin);
            let digits = wrong_digits(close);
            println!(
                "trial {number} ({subject:?}, {fault:?}): {digits} misread, {stage}, {spare:.0} to spare"
            );
        }
        results.misread.extend(misread);
    }
}

type Figure = fn(&Measure) -> f32;

fn print_spread(stage: &str, name: &str, measures: &[Measure]) {
    let figures: [(&str, Figure); 3] = [
        ("residual", |m| m.residual),
        ("margin", |m| m.margin),
        ("margin less that needed", |m| m.spare_margin),
    ];
    for (figure, of) in figures {
        let mut values: Vec<f32> = measures.iter().filter(|m| m.stage == stage).map(of).collect();
        values.sort_by(f32::total_cmp);
        let at = |share: f32| {
            values
                .get(((values.len() as f32 - 1.0) * share) as usize)
                .map_or("-".into(), |value| format!("{value:.2}"))
        };
        println!(
            "| {stage}, {name} ({}) | {figure} | {} |",
            values.len(),
            [0.0, 0.01, 0.5, 0.99, 1.0].map(at).join(" | ")
        );
    }
}

fn main() -> ExitCode {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let (trials, first) = (numbers.next().unwrap_or(500_000), numbers.next().unwrap_or(0));
    let (next, results) = (AtomicU64::new(first), Mutex::new(Results::default()));
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                numbers
                    .take_while(|&number| number < first + trials)
                    .for_each(|number| run(number, &results))
            });
        }
    });
    let results = results.into_inner().unwrap();
    println!("{trials} trials. Each cell is % read / % unreadable / wrong numbers.\n");
    println!("| fault | whole | digits hidden | bad check digit | other symbologies | staves |");
    for (fault, row) in &results.counts {
        let percent = |count: u32, of: u32| 100.0 * f64::from(count) / f64::from(of.max(1));
        let cell = |c: Counts| {
            format!(
                "{:.1} / {:.0} / {}",
                percent(c.read, c.trials),
                percent(c.unreadable, c.trials),
                c.wrong
            )
        };
        let name = match fault {
            Fault::Blur(index) => format!("Blur {}", BLURS[*index]),
            Fault::Wear(wear) => format!("{wear:?}"),
        };
        println!("| {name} | {} |", row.map(cell).join(" | "));
    }
    println!("\n| fits | figure | least | 1% | median | 99% | most |");
    for stage in STAGES {
        print_spread(stage, "right", &results.right);
        print_spread(stage, "misread", &results.misread);
    }
    ExitCode::from(u8::from(results.counts.values().flatten().any(|counts| counts.wrong > 0)))
}
