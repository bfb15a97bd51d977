//! nokhwa's real V4L2 back end, against the device that `fake_camera.c` emulates.

use crate::support::{A, B, FRAME_HEIGHT, FRAME_WIDTH, Folder, Run, frame_jpeg, frame_luma};

/// Runs `ismn camera`. `script` is as `fake_camera.c` describes, and `x` in it is a torn frame.
fn camera(format: &str, fault: &str, script: &str, options: &str) -> Run {
    let folder = Folder::new();
    let mut compiler = folder.command("cc", "-shared -fPIC -Wall -Wextra -Werror -o camera.so");
    compiler.args([format!("-DWIDTH={FRAME_WIDTH}"), format!("-DHEIGHT={FRAME_HEIGHT}")]);
    let built = Run::of(
        compiler.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/system/fake_camera.c")),
        b"",
    );
    assert_eq!(built.status, 0, "{built:?}");
    for letter in "AB.".chars() {
        let luma = frame_luma(letter);
        let bytes = match format {
            "MJPG" => frame_jpeg(letter),
            "YUYV" => luma.iter().flat_map(|&grey| [grey, 128]).collect(),
            "RGB3" => luma.iter().flat_map(|&grey| [grey; 3]).collect(),
            _ => [luma, vec![128; FRAME_WIDTH * FRAME_HEIGHT / 2]].concat(),
        };
        folder.write(format!("frame-{letter}"), bytes);
    }
    folder.write("frame-x", &frame_jpeg('A')[..3000]);
    let mut command = folder.ismn_command(&format!("camera {options}"));
    command.env("LD_PRELOAD", folder.path("camera.so"));
    Run::of(
        command.envs([("FAKE_FORMAT", format), ("FAKE_FAULT", fault), ("FAKE_SCRIPT", script)]),
        b"",
    )
}

/// Long enough for two frames to be read even on a busy machine.
fn showing(letter: &str) -> String {
    letter.repeat(45)
}

#[test]
fn reads_each_pixel_format() {
    for format in ["YUYV", "NV12", "MJPG", "RGB3"] {
        let run = camera(format, "", "..A", "--once --timeout 60");
        assert_eq!((run.status, run.lines(), run.stderr.as_str()), (0, vec![A], ""), "{format}");
    }
}

#[test]
fn lists_and_chooses_only_real_cameras() {
    assert_eq!(
        camera("YUYV", "", ".", "--list").stdout,
        "1  Fake Webcam  900x700 YUYV at 30 fps\n"
    );
    for device in ["1", "/dev/video1", "fake"] {
        assert_eq!(
            camera("YUYV", "", "A", &format!("--once --timeout 60 --device {device}")).lines(),
            [A]
        );
    }
    camera("YUYV", "", "A", "--device other").assert_fails_with("no camera matches \"other\"");
    assert_eq!(camera("YUYV", "", ".", "--timeout 0.3").status, 1);
}

#[test]
fn says_what_to_do_when_the_camera_cannot_start() {
    camera("YUYV", "absent", ".", "").assert_fails_with("no camera found; plug one in");
    camera("YUYV", "denied", ".", "").assert_fails_with("join the video group");
    camera("YUYV", "busy", ".", "").assert_fails_with("the camera is busy; close the program");
    camera("UYVY", "", ".", "").assert_fails_with("let ffmpeg convert it");
}

#[test]
fn survives_corrupt_frames_and_stream_errors() {
    let run = camera("MJPG", "", "xx!x.!A", "--once --timeout 60");
    assert_eq!((run.status, run.lines(), run.stderr.as_str()), (0, vec![A], ""));
    camera("MJPG", "", "x", "--timeout 60").assert_fails_with("only corrupt pictures");
}

#[test]
fn a_stall_or_an_unplugging_is_noticed_and_loses_nothing() {
    for (ending, words) in [("~", "stopped sending pictures"), ("#", "was unplugged")] {
        let run = camera(
            "YUYV",
            "",
            &[showing("A"), showing("B"), ending.into()].concat(),
            "--timeout 60",
        );
        run.assert_fails_with(words);
        assert_eq!(run.lines(), [A, B]);
    }
}
