//! `ismn camera` on simulated films: wrong numbers, its share of a core, and its memory over an
//! hour. Fails if any number is wrong.
//!
//! `cargo bench --bench follow -- [FILMS [FIRST]]`

mod support;

use fastrand::Rng;
use std::io::Write;
use std::process::{Child, Command, ExitCode, Stdio};
use std::time::Instant;
use support::film::{Camera, RATE, Scene};
use support::print::with_check_digit;
use support::wear::between;

const SCORE: &str = "9790260000438";
const STORIES: [&str; 5] = ["held", "swapped", "misprint", "ISBN", "swapped in glare"];

fn start() -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ismn"));
    command.args(["camera", "--input", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    command.spawn().expect("the program starts")
}

/// The ISMNs that are reported, without hyphens.
fn watch(video: &[u8]) -> Vec<String> {
    let mut child = start();
    child.stdin.take().unwrap().write_all(video).unwrap();
    let lines = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    lines.lines().map(|line| line.replace('-', "")).collect()
}

/// The scenes of a story, and the ISMNs that they show.
fn story(name: &str, rng: &mut Rng) -> (Vec<Scene>, Vec<String>) {
    let item = rng.u32(..99_999_000);
    let ismn = |item: u32| with_check_digit(&format!("9790{item:08}"));
    let [first, next] = [item, item + [1, 10, 999][rng.usize(..3)]].map(ismn);
    match name {
        "held" => (vec![Scene::of(&first, 2.0)], vec![first]),
        "swapped" => (
            vec![Scene::of(&first, between(rng, 0.3, 1.5)), Scene::of(&next, 1.5)],
            vec![first, next],
        ),
        "misprint" => {
            let wrong = (first.as_bytes()[12] - b'0' + rng.u8(1..10)) % 10;
            (vec![Scene::of(&format!("{}{wrong}", &first[..12]), 2.0)], Vec::new())
        }
        "ISBN" => (vec![Scene::of(&with_check_digit(&format!("9780{item:08}")), 2.0)], Vec::new()),
        _ => {
            // Each shows one half, and the halves spell a third ISMN.
            let is_spliced = |other: &String| {
                other[..7] != first[..7]
                    && with_check_digit(&[&other[..7], &first[7..12]].concat())[12..] == first[12..]
            };
            let other =
                std::iter::repeat_with(|| ismn(rng.u32(..99_999_000))).find(is_spliced).unwrap();
            let half = |digits: &str, at: f32| Scene {
                glare: Some([at, 0.0, 22.0]),
                ..Scene::of(digits, 1.0)
            };
            (vec![half(&first, -36.0), half(&other, 40.0)], vec![first, other])
        }
    }
}

/// Gives the number of wrong reports.
fn at_the_edge_of_the_range(films: u64, first: u64) -> usize {
    println!("{films} films at 0.45 to 0.9 pixels a module, or with glare up to 2.5.\n");
    println!("| story | films | ISMNs shown | reported | wrong |");
    let mut all_wrong = 0;
    for (index, name) in (0..).zip(STORIES) {
        let (mut count, mut shown, mut right, mut wrong) = (0, 0, 0, 0);
        for seed in (first + index..first + films).step_by(STORIES.len()) {
            let mut rng = Rng::with_seed(seed);
            let pixels_a_module =
                between(&mut rng, 0.45, if name.ends_with("glare") { 2.5 } else { 0.9 });
            let camera = Camera { size: [320, 200], pixels_a_module, has_shelves: false };
            let (scenes, ismns) = story(name, &mut rng);
            for number in watch(&camera.film(&scenes, &mut rng)) {
                if ismns.contains(&number) {
                    right += 1;
                } else {
                    wrong += 1;
                    println!("film {seed} was read as {number}");
                }
            }
            (count, shown) = (count + 1, shown + ismns.len());
        }
        println!("| {name} | {count} | {shown} | {right} | {wrong} |");
        all_wrong += wrong;
    }
    all_wrong
}

fn share_of_a_core() {
    println!(
        "\n| 1280 x 720 before shelves | share of a core at {RATE} frames a second | reports |"
    );
    let pile = [Scene::of(SCORE, 1.0), Scene::empty(1.5)];
    for (name, pixels_a_module, scenes) in [
        ("nothing held up", 1.0, vec![Scene::empty(10.0)]),
        ("four near copies", 1.6, vec![pile; 4].concat()),
        ("a far score, joined", 0.6, vec![Scene::of(SCORE, 10.0)]),
        ("one too far to read", 0.42, vec![Scene::of(SCORE, 10.0)]),
    ] {
        let camera = Camera { size: [1280, 720], pixels_a_module, has_shelves: true };
        let (video, seconds) = (
            camera.film(&scenes, &mut Rng::with_seed(1)),
            scenes.iter().map(|scene| scene.seconds),
        );
        let started = Instant::now();
        let reports = watch(&video).len();
        println!(
            "| {name} | {:.2} | {reports} |",
            started.elapsed().as_secs_f32() / seconds.sum::<f32>()
        );
    }
}

/// Only Linux tells a program's peak.
fn memory_over_an_hour() {
    let camera = Camera { size: [320, 200], pixels_a_module: 0.8, has_shelves: true };
    let video = camera.film(&[Scene::of(SCORE, 2.0), Scene::empty(4.0)], &mut Rng::with_seed(2));
    let (mut child, header) = (start(), camera.header());
    let mut input = child.stdin.take().unwrap();
    input.write_all(&header).unwrap();
    println!();
    for minute in 1..=60 {
        (0..10).for_each(|_| input.write_all(&video[header.len()..]).unwrap());
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        if let (1 | 10 | 60, Some(peak)) =
            (minute, status.lines().find_map(|line| line.strip_prefix("VmHWM:")))
        {
            println!("peak memory after {minute} minutes: {}", peak.trim());
        }
    }
    drop(input);
    let reports = child.wait_with_output().unwrap().stdout.split(|&byte| byte == b'\n').count() - 1;
    println!("{reports} reports of 600 showings");
}

fn main() -> ExitCode {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let (films, first) = (numbers.next().unwrap_or(1000), numbers.next().unwrap_or(0));
    share_of_a_core();
    let wrong = at_the_edge_of_the_range(films, first);
    if films >= 1000 {
        memory_over_an_hour();
    }
    ExitCode::from(u8::from(wrong > 0))
}
