//! Drives the real binary.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use serde_json::Value;
use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

/// The ISMNs of `back.jpg` and of `blurred.jpg`.
pub const A: &str = "979-0-2600-0043-8";
pub const B: &str = "979-0-3452-4680-5";
pub const FRAME_WIDTH: usize = 900;
pub const FRAME_HEIGHT: usize = 700;

pub fn cover(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata/covers").join(name)
}

/// The JPEG that a letter stands for in a script of frames: the two ISMNs, an ISBN, or nothing.
pub fn frame_jpeg(letter: char) -> Vec<u8> {
    let names = [('A', "back.jpg"), ('B', "blurred.jpg"), ('I', "book.jpg"), ('.', "music.jpg")];
    std::fs::read(cover(names.iter().find(|(known, _)| *known == letter).unwrap().1)).unwrap()
}

pub fn frame_luma(letter: char) -> Vec<u8> {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::Luma);
    zune_jpeg::JpegDecoder::new_with_options(ZCursor::new(frame_jpeg(letter)), options)
        .decode()
        .unwrap()
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The exit status of a Rust program that has panicked.
const PANIC_STATUS: i32 = 101;

impl Run {
    /// Runs a command to its end. A crash fails the test, since the empty output that it leaves
    /// would satisfy any check that something is absent.
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let spawned =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let [stdout, stderr]: [String; 2] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
        match output.status.code() {
            Some(status) if status != PANIC_STATUS => Self { status, stdout, stderr },
            _ => panic!("{command:?} crashed ({}):\n{stderr}", output.status),
        }
    }

    /// Returns the run, once its exit status has been checked.
    #[track_caller]
    pub fn with_status(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{self:?}");
        self
    }

    pub fn lines(&self) -> Vec<&str> {
        self.stdout.lines().collect()
    }

    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One field of each object, as text.
    pub fn column(&self, field: &str) -> Vec<String> {
        self.objects()
            .iter()
            .map(|object| object[field].as_str().map_or(object[field].to_string(), String::from))
            .collect()
    }

    #[track_caller]
    pub fn assert_fails_with(&self, words: &str) {
        assert!(
            self.status == 2 && self.stderr.contains(words) && !self.stderr.contains("panicked"),
            "{self:?}"
        );
    }
}

/// A temporary folder to run commands in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn add_cover(&self, name: impl AsRef<Path>, from: &str) {
        self.write(name, std::fs::read(cover(from)).unwrap());
    }

    /// `arguments` are separated by spaces.
    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn ismn_command(&self, arguments: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_ismn"), arguments)
    }

    pub fn ismn(&self, arguments: &str) -> Run {
        self.ismn_with(arguments, b"")
    }

    pub fn ismn_with(&self, arguments: &str, input: &[u8]) -> Run {
        Run::of(&mut self.ismn_command(arguments), input)
    }

    pub fn logged(&self, field: &str) -> Vec<String> {
        self.ismn("export --db log.db --format jsonl").with_status(0).column(field)
    }
}

/// A child process that is killed when the test ends, however it ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Asks again until there is an answer. The deadline only keeps a broken test from hanging.
#[track_caller]
pub fn eventually<T>(mut ask: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(started.elapsed() < Duration::from_secs(90), "waited in vain");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Value,
}

/// A desk that saves to `log.db`.
pub struct Desk {
    pub process: Running,
    pub host: String,
}

impl Desk {
    pub fn start(folder: &Folder, options: &str) -> Self {
        Self::run(
            &mut folder.ismn_command(&format!("desk --db log.db --port 0 --no-open {options}")),
        )
    }

    pub fn run(command: &mut Command) -> Self {
        let mut process =
            Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let address =
            BufReader::new(process.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, host: address.trim_start_matches("http://").trim_end_matches('/').into() }
    }

    pub fn request(&self, line: &str, headers: &str, body: &[u8]) -> Reply {
        send(&self.host, line, headers, body).expect("the desk answers")
    }

    pub fn ask(&self, line: &str, body: Value) -> Reply {
        self.request(line, "", body.to_string().as_bytes())
    }

    /// Gives a list to the desk, as the page does once it has been checked.
    pub fn use_list(&self, purpose: &str, content: impl AsRef<[u8]>) -> Reply {
        let wishes = serde_json::json!({ "purpose": purpose, "name": "list", "confirmed": true });
        self.request(
            "POST /api/lists",
            "",
            &[format!("{wishes}\n").as_bytes(), content.as_ref()].concat(),
        )
    }

    pub fn get(&self, route: &str) -> Value {
        self.request(&format!("GET /api/{route}"), "", b"").body
    }

    pub fn undo(&self) {
        let step = &self.get("overview")["last_step"]["id"];
        assert_eq!(self.request(&format!("DELETE /api/steps/{step}"), "", b"").status, 200);
    }

    pub fn add(&self, entry: Value) -> Reply {
        self.request("POST /api/entries", "", entry.to_string().as_bytes())
    }
}

/// One HTTP request. `headers` may replace the usual ones.
pub fn send(host: &str, line: &str, headers: &str, body: &[u8]) -> Option<Reply> {
    let mut head = format!("{line} HTTP/1.1\r\nConnection: close\r\n");
    for (name, value) in [
        ("Host", host),
        ("Content-Type", "application/json"),
        ("Content-Length", &body.len().to_string()),
    ] {
        if !headers.contains(&format!("{name}:")) {
            head += &format!("{name}: {value}\r\n");
        }
    }
    head.extend(headers.lines().map(|header| format!("{header}\r\n")));
    let mut stream = TcpStream::connect(host).ok()?;
    stream.write_all(&[head.as_bytes(), b"\r\n", body].concat()).ok();
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).ok();
    let text = String::from_utf8_lossy(&bytes);
    let (head, body) = text.split_once("\r\n\r\n")?;
    Some(Reply {
        status: head.get(9..12)?.parse().ok()?,
        head: head.into(),
        body: serde_json::from_str(body).unwrap_or_default(),
    })
}
