//! Reads and wrong numbers on simulated photos, by subject and blur; and the evidence that the
//! acceptance rule has to tell apart. Fails if any number is wrong.
//!
//! `cargo bench --features internals --bench simulate -- [TRIALS [FIRST]]`

mod support;

use ismn::internals::{Measure, take_measures};
use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use support::{BLURS, Subject};

#[derive(Clone, Copy, Default)]
struct Counts {
    trials: u32,
    read: u32,
    unreadable: u32,
    wrong: u32,
}

#[derive(Default)]
struct Results {
    counts: BTreeMap<Subject, [Counts; BLURS.len()]>,
    /// Each trial's surest fit that has the printed digits, and its surest that has others.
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
        println!("trial {number} ({:?}) was read as {}", trial.subject, barcode.ean);
    }
    let mut results = results.lock().unwrap();
    let counts = &mut results.counts.entry(trial.subject).or_default()[trial.blur];
    counts.trials += 1;
    counts.read += u32::from(findings.barcodes.len() > wrong.len());
    counts.unreadable += u32::from(!findings.unreadable.is_empty());
    counts.wrong += wrong.len() as u32;
    let surest = |is_right: bool| {
        let has_truth = |measure: &&Measure| {
            trial.truth.as_ref().is_some_and(|truth| truth[1..] == measure.digits)
        };
        measures
            .iter()
            .filter(|measure| has_truth(measure) == is_right)
            .max_by(|a, b| a.spare_margin.total_cmp(&b.spare_margin))
            .cloned()
    };
    match trial.subject {
        Subject::Whole => {
            results.right.extend(surest(true));
            results.misread.extend(surest(false));
        }
        Subject::OtherSymbology | Subject::Staves => results.misread.extend(surest(false)),
        // Bars that were altered may truly spell other digits; the check digit is what guards those.
        Subject::HiddenDigits | Subject::BadCheckDigit => {}
    }
}

type Figure = fn(&Measure) -> f32;

fn print_spread(name: &str, measures: &[Measure]) {
    let figures: [(&str, Figure); 3] = [
        ("residual", |m| m.residual),
        ("margin", |m| m.margin),
        ("margin less that needed", |m| m.spare_margin),
    ];
    for (figure, of) in figures {
        let mut values: Vec<f32> = measures.iter().map(of).collect();
        values.sort_by(f32::total_cmp);
        let at = |share: f32| {
            values
                .get(((values.len() as f32 - 1.0) * share) as usize)
                .map_or("-".into(), |value| format!("{value:.2}"))
        };
        println!(
            "| {name} ({}) | {figure} | {} |",
            values.len(),
            [0.0, 0.01, 0.5, 0.99, 1.0].map(at).join(" | ")
        );
    }
}

fn main() -> ExitCode {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let (trials, first) = (numbers.next().unwrap_or(200_000), numbers.next().unwrap_or(0));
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
    println!("| blur | {} |", BLURS.map(|blur| blur.to_string()).join(" | "));
    for (subject, row) in &results.counts {
        let percent = |count: u32, of: u32| 100.0 * f64::from(count) / f64::from(of);
        let cell = |c: Counts| {
            format!(
                "{:.1} / {:.0} / {}",
                percent(c.read, c.trials),
                percent(c.unreadable, c.trials),
                c.wrong
            )
        };
        println!("| {subject:?} | {} |", row.map(cell).join(" | "));
    }
    println!("\n| fits | figure | least | 1% | median | 99% | most |");
    print_spread("right", &results.right);
    print_spread("misread", &results.misread);
    ExitCode::from(u8::from(results.counts.values().flatten().any(|counts| counts.wrong > 0)))
}
