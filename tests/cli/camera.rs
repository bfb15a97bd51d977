use crate::support::{A, B, FRAME_HEIGHT, FRAME_WIDTH, Folder, frame_luma};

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
