//! Reads and wrong numbers on simulated photos, by subject and fault. Fails if any number is wrong,
//! or for torn stickers if too many are. Each such photo is kept in `target/misread`.
//!
//! `cargo bench --features internals --bench simulate -- [TRIALS [FIRST]] [FAULT...]`
//!
//! With parts of faults' names, such as `Torn`, only those of the trials are run.

mod support;

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use support::{BLURS, Fault, TORN_FOR_EACH_WRONG, Trial};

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
    has_failed: bool,
    /// The torn stickers, and those that gave a wrong number.
    torn: [u32; 2],
}

fn keep(number: u64, Trial { printed, picture, .. }: &Trial) -> std::io::Result<()> {
    let name = format!("target/misread/{}-{number}.pnm", printed.as_deref().unwrap_or("none"));
    std::fs::create_dir_all("target/misread")?;
    std::fs::write(name, picture.file())
}

fn run(number: u64, results: &Mutex<Results>) {
    let trial = support::trial(number);
    let findings = trial.picture.scan();
    let wrong: Vec<_> =
        findings.barcodes.iter().filter(|barcode| !trial.shows(barcode.ean.as_str())).collect();
    for ismn::Barcode { ean, evidence, .. } in &wrong {
        println!(
            "trial {number} ({:?}, {:?}) was read as {ean}, by {}",
            trial.subject,
            trial.fault,
            evidence.as_str()
        );
        keep(number, &trial).expect("a folder for the picture");
    }
    let mut results = results.lock().unwrap();
    results.has_failed |= !wrong.is_empty() && !trial.is_torn();
    if trial.is_torn() {
        results.torn = [results.torn[0] + 1, results.torn[1] + u32::from(!wrong.is_empty())];
    }
    let counts = &mut results.counts.entry(trial.fault).or_default()[trial.subject as usize];
    counts.trials += 1;
    counts.read += u32::from(findings.barcodes.len() > wrong.len());
    counts.unreadable += u32::from(findings.barcodes.is_empty() && !findings.unreadable.is_empty());
    counts.wrong += wrong.len() as u32;
}

fn main() -> ExitCode {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let (trials, first) = (numbers.next().unwrap_or(200_000), numbers.next().unwrap_or(0));
    let faults: Vec<String> =
        std::env::args().filter(|it| it.starts_with(char::is_uppercase)).collect();
    let is_wanted = |number: &u64| {
        let name = format!("{:?}", support::fault(*number));
        faults.is_empty() || faults.iter().any(|wanted| name.contains(wanted))
    };
    let (next, results) = (AtomicU64::new(first), Mutex::new(Results::default()));
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                numbers
                    .take_while(|&number| number < first + trials)
                    .filter(is_wanted)
                    .for_each(|number| run(number, &results))
            });
        }
    });
    let results = results.into_inner().unwrap();
    let percent = |count: u32, of: u32| 100.0 * f64::from(count) / f64::from(of.max(1));
    println!("{trials} trials. Each cell is % read / % unreadable / wrong numbers.\n");
    println!("| fault | whole | digits hidden | bad check digit | other symbologies | staves |");
    for (fault, row) in &results.counts {
        let cell = |Counts { trials, read, unreadable, wrong }| match trials {
            0 => "–".into(),
            _ => format!(
                "{:.1} / {:.0} / {wrong}",
                percent(read, trials),
                percent(unreadable, trials)
            ),
        };
        let name = match fault {
            Fault::Blur(index) => format!("Blur {}", BLURS[*index]),
            Fault::Wear(wear) => format!("{wear:?}"),
            Fault::Handling(handling) => format!("{handling:?}"),
        };
        println!("| {name} | {} |", row.map(cell).join(" | "));
    }
    let [torn, spliced] = results.torn;
    println!("{spliced} of {torn} torn stickers gave a wrong number");
    ExitCode::from(u8::from(results.has_failed || spliced > torn.div_ceil(TORN_FOR_EACH_WRONG)))
}
