use crate::support::{A, B, FRAME_HEIGHT, FRAME_WIDTH, Folder, frame_luma};

#[path = "../../benches/support/mod.rs"]
mod simulator;

use simulator::film::{Camera, Scene};

const SCORE: &str = "9790260000438";

/// What is reported of a film before shelves, without hyphens.
fn watch(pixels_a_module: f32, scenes: &[Scene]) -> Vec<String> {
    let camera = Camera { size: [480, 300], pixels_a_module, has_shelves: true };
    let film = camera.film(scenes, &mut fastrand::Rng::with_seed(3));
    let run = Folder::new().ismn_with("camera --input -", &film);
    assert_eq!(run.status, i32::from(run.stdout.is_empty()), "{run:?}");
    run.lines().iter().map(|line| line.replace('-', "")).collect()
}

#[test]
fn copies_are_counted_before_shelves_and_a_blur_or_a_thumb_makes_no_other() {
    let (shown, away) = (Scene::of(SCORE, 0.5), Scene::empty(1.1));
    assert_eq!(watch(1.5, &vec![[shown.clone(), away]; 3].concat()), [SCORE; 3]);
    let blurred = Scene { is_blurred: true, ..Scene::of(SCORE, 1.5) };
    let covered = Scene { has_thumb: true, ..Scene::of(SCORE, 1.5) };
    assert_eq!(watch(1.5, &[shown.clone(), blurred, shown.clone(), covered, shown]), [SCORE]);
}

#[test]
fn frames_together_read_a_far_score_and_one_under_a_lamp() {
    let next = "9790260000445";
    assert_eq!(watch(0.6, &[Scene::of(SCORE, 2.0), Scene::of(next, 2.0)]), [SCORE, next]);
    let wrapped = Scene { glare: Some([0.0, 32.0, 7.0]), ..Scene::of(SCORE, 3.0) };
    assert_eq!(watch(2.0, &[wrapped]), [SCORE]);
}

#[test]
fn the_halves_of_two_scores_make_no_number() {
    let half =
        |digits: &str, at: f32| Scene { glare: Some([at, 0.0, 22.0]), ..Scene::of(digits, 0.4) };
    // The left half of the first and the right half of the second spell SCORE.
    let [left, right] = ["979026071234", "979014700043"].map(simulator::print::with_check_digit);
    assert_eq!([&left[..7], &right[7..]].concat(), SCORE);
    assert_eq!(watch(2.0, &vec![[half(&right, -36.0), half(&left, 40.0)]; 3].concat()), [""; 0]);
}

/// A video of four frames a second, with a frame for each letter.
fn video(script: &str) -> Vec<u8> {
    let header = format!("YUV4MPEG2 W{FRAME_WIDTH} H{FRAME_HEIGHT} F4:1 C420jpeg\n").into_bytes();
    let frame = |letter| {
        [b"FRAME\n".to_vec(), frame_luma(letter), vec![128; FRAME_WIDTH * FRAME_HEIGHT / 2]]
            .concat()
    };
    [header, script.chars().flat_map(frame).collect()].concat()
}

#[test]
fn each_showing_is_one_line_and_nothing_else_is_printed() {
    let folder = Folder::new();
    let run = folder.ismn_with("camera --input - --db log.db", &video("AA.AA....BBBIII....AAA"));
    assert_eq!((run.status, run.lines(), run.stderr.as_str()), (0, vec![A, B, A], ""));
    assert_eq!(folder.logged("ismn"), [A, B, A]);
}

#[test]
fn time_comes_from_the_frame_rate() {
    let folder = Folder::new();
    folder.write("pile.y4m", video("..AA..BB"));
    let run = folder.ismn("camera --input pile.y4m --format jsonl");
    assert_eq!(
        (run.column("time"), run.column("kind")),
        (vec!["0.75".into(), "1.75".into()], vec!["ismn".to_owned(); 2])
    );
    assert_eq!(folder.ismn("camera --input pile.y4m --once").lines(), [A]);
    assert_eq!(
        folder.ismn("camera --input pile.y4m --timeout 1.5 --format csv").lines(),
        ["time,ismn,ean", &format!("0.75,{A},9790260000438")]
    );
    assert_eq!(folder.ismn("camera --input pile.y4m --timeout 0.5").status, 1);
}

#[test]
fn a_broken_video_is_an_error_that_loses_nothing() {
    let (folder, whole) = (Folder::new(), video("AAB"));
    let torn = folder.ismn_with("camera --input -", &whole[..whole.len() - 9]);
    torn.assert_fails_with("standard input: the video is truncated in frame 3");
    assert_eq!(torn.lines(), [A]);
    folder.ismn_with("camera --input -", b"not a video\n").assert_fails_with("ffmpeg -i");
    folder
        .ismn_with("camera --input -", b"YUV4MPEG2 W100000 H100000 F1:1\n")
        .assert_fails_with("larger than");
}

#[cfg(all(target_os = "linux", not(feature = "v4l")))]
#[test]
fn a_build_without_v4l_says_how_to_get_it() {
    Folder::new().ismn("camera").assert_fails_with("--features v4l");
}
