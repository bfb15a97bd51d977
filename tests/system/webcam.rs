//! The real V4L2 calls, against the device that `fake_camera.c` emulates.

use crate::support::{A, B, FRAME_HEIGHT, FRAME_WIDTH, Folder, Run, frame_jpeg, frame_luma};

/// A folder with the emulated camera and its frames. `x` is a torn one.
fn studio() -> Folder {
    let folder = Folder::new();
    let mut compiler = folder.command("cc", "-shared -fPIC -Wall -Wextra -Werror -o camera.so");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/system/fake_camera.c");
    let built = Run::of(compiler.arg(source), b"");
    assert_eq!(built.status, 0, "{built:?}");
    for letter in "AB.".chars() {
        let luma = frame_luma(letter);
        let frames = [
            ("MJPG", frame_jpeg(letter)),
            ("YUYV", luma.iter().flat_map(|&grey| [grey, 128]).collect()),
            ("RGB3", luma.iter().flat_map(|&grey| [grey; 3]).collect()),
            ("NV12", [luma, vec![128; FRAME_WIDTH * FRAME_HEIGHT / 2]].concat()),
        ];
        for (format, bytes) in frames {
            folder.write(format!("frame-{letter}.{format}"), bytes);
        }
    }
    folder.write("frame-x.MJPG", &frame_jpeg('A')[..3000]);
    folder
}

/// Runs `ismn camera`, with `modes`, `fault` and `script` as `fake_camera.c` describes them. Only
/// modes of 900x700 show a symbol.
fn with_modes(modes: &str, fault: &str, script: &str, options: &str) -> Run {
    let folder = studio();
    let mut command = folder.ismn_command(&format!("camera {options}"));
    command.env("LD_PRELOAD", folder.path("camera.so"));
    let settings = [("FAKE_MODES", modes), ("FAKE_FAULT", fault), ("FAKE_SCRIPT", script)];
    Run::of(command.envs(settings), b"")
}

/// A camera whose first mode is the poor one that a careless program would take.
fn camera(format: &str, fault: &str, script: &str, options: &str) -> Run {
    let modes = format!("{format} 320x180 1/1 ok,{format} 900x700 1/30 ok");
    with_modes(&modes, fault, script, options)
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

#[test]
fn a_slow_start_is_waited_for_aloud_and_a_timeout_ends_with_a_word() {
    let run = camera("YUYV", "", "zA", "--once --timeout 60");
    assert_eq!((run.status, run.lines()), (0, vec![A]));
    assert!(run.stderr.starts_with("Waiting for the camera's first picture"), "{run:?}");
    let run = camera("YUYV", "", "~", "--timeout 0.5");
    assert_eq!((run.status, run.stderr.trim()), (1, "Time is up, and no picture has come yet."));
    let run = camera("YUYV", "", ".", "--timeout 3");
    assert!(run.stderr.ends_with("Time is up: 0 ISMNs read.\n"), "{run:?}");
}

#[test]
fn a_mode_that_fails_gives_way_to_the_next() {
    let crowded: String = (0..9).map(|n| format!("YUYV 128{n}x720 1/30 crowded,")).collect();
    for modes in [
        &format!("{crowded}MJPG 900x700 1/30 ok"),
        "YUYV 1280x720 1/30 refused,MJPG 1280x720 1/30 broken,YUYV 900x700 1/30 ok",
        "YUYV 900x700 2/15 ok",
        "YUYV 900x700 1001/30000 ok",
        "H264 1920x1080 2/15 ok,MJPG 900x700 1/30 ok",
    ] {
        let run = with_modes(modes, "", "A", "--once --timeout 60");
        assert_eq!((run.status, run.lines()), (0, vec![A]), "{modes}: {run:?}");
    }
    with_modes("YUYV 900x700 1/30 crowded", "", "A", "").assert_fails_with("too crowded");
    let listed = with_modes("YUYV 900x700 2/15 ok", "", "A", "--list");
    assert_eq!(listed.stdout, "1  Fake Webcam  900x700 YUYV at 7.5 fps\n");
}

#[test]
fn a_stream_that_cannot_be_closed_does_not_end_the_program() {
    for fault in ["stuck", "unfreed"] {
        let run = camera("YUYV", fault, "..!A", "--once --timeout 60");
        assert_eq!((run.status, run.lines()), (0, vec![A]), "{run:?}");
        assert!(!run.stderr.contains("panicked"), "{run:?}");
    }
}

#[test]
fn padded_rows_are_read() {
    for format in ["NV12", "YUYV"] {
        let run =
            with_modes(&format!("{format} 900x700 1/30 padded"), "", "A", "--once --timeout 60");
        assert_eq!(run.lines(), [A], "{format}");
    }
}

#[test]
fn a_repeated_buffer_does_not_confirm_itself() {
    for repeat in ["0", "="] {
        let script = ["A", &repeat.repeat(20), "B"].concat();
        assert_eq!(camera("YUYV", "", &script, "--once --timeout 60").lines(), [B], "{repeat}");
    }
}

#[test]
fn the_preview_leaves_no_debris_after_enter_or_a_resize() {
    let folder = studio();
    let tmux = |arguments: &str| folder.command("tmux", &format!("-u -S socket {arguments}"));
    let run = |arguments: &str| Run::of(&mut tmux(arguments), b"").stdout;
    let wait_for = |text: &str| {
        let screens = (0..600).map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(100));
            run("capture-pane -p -S -")
        });
        { screens }.find(|screen| screen.contains(text)).expect(text)
    };
    let script = "FAKE_MODES='YUYV 900x700 1/30 ok' FAKE_SCRIPT=A LD_PRELOAD=./camera.so \
        \"$0\" camera; echo ended; read -r a; read -r a; read -r a";
    let program = ["sh", "-c", &format!("trap : INT; {script}"), env!("CARGO_BIN_EXE_ismn")];
    Run::of(tmux("new-session -d -x 120 -y 40").args(program), b"");
    wait_for("got it");
    run("send-keys Enter Enter");
    run("resize-window -x 50 -y 15");
    wait_for("1 read");
    run("resize-window -x 120 -y 40");
    assert_eq!(wait_for("got it").matches("got it").count(), 1);
    run("send-keys C-c");
    let screen = wait_for("ended");
    run("kill-server");
    assert!(screen.contains(A) && !screen.contains('▀'), "{screen}");
}
