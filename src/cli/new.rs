use super::Exit;
use crate::Ismn;
use crate::disk;
use anyhow::{Context, Result};

/// Work out the check digits for a publisher's block of numbers
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn new 2600 43                 979-0-2600-0043-8
  ismn new 706208 0 --count 100    a whole block")]
pub(super) struct Args {
    /// The publisher code that your ISMN agency gave you, with any leading zeros
    publisher: String,
    /// The first item code
    item: u32,
    /// How many numbers to print
    #[arg(long, short = 'n', value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    // Agencies write the code with its prefix.
    let publisher =
        args.publisher.trim_start_matches("979-0-").trim_start_matches("M-").trim_end_matches('-');
    let number = |item| {
        Ismn::new(publisher, item).with_context(|| format!("publisher {publisher}, item {item}"))
    };
    let last = args.item.saturating_add(args.count - 1);
    number(args.item).and_then(|_| number(last))?;
    let lines: Result<String> =
        (args.item..=last).map(|item| Ok(format!("{}\n", number(item)?))).collect();
    disk::save(None, lines?.as_bytes()).map(|()| Exit::Success)
}
