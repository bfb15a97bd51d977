//! The review: which pages are a score, whose answer is whose, and what is filed and taken in.

use crate::support::{A, B, Desk, Folder, Run, cover, eventually};
use serde_json::{Value, json};
use std::collections::{BTreeSet, HashMap};
use std::fs;

fn review(folder: &Folder, options: &str) -> (Run, Vec<Value>) {
    let mut command = folder.ismn_command(&format!("review box --output list.jsonl {options}"));
    let run = Run::of(command.env("XDG_CACHE_HOME", folder.path("cache")), b"");
    let list = String::from_utf8(folder.read("list.jsonl")).unwrap();
    (run, list.lines().map(|line| serde_json::from_str(line).unwrap()).collect())
}

fn standings(folder: &Folder, options: &str) -> Vec<String> {
    let row = |row: Value| {
        ["score", "how", "ismn"].map(|it| row[it].as_str().unwrap().to_owned()).join(" ")
    };
    review(folder, options).1.into_iter().map(row).map(|row| row.trim().into()).collect()
}

fn serve(folder: &Folder) -> Desk {
    let mut command = folder.ismn_command("review box --port 0 --no-open");
    let server = Desk::run(command.env("XDG_CACHE_HOME", folder.path("cache")));
    read_again(&server);
    server
}

fn read_again(server: &Desk) {
    let wait = || eventually(|| (server.get("summary")["is_reading"] == false).then_some(()));
    wait();
    server.request("POST /api/reading", "", b"");
    wait();
}

fn answer(server: &Desk, name: &str, ismn: &str) {
    let fingerprint = &server.get(&format!("score?name={name}"))["fingerprint"];
    let answer =
        json!({"name": name.replace("%23", "#"), "fingerprint": fingerprint, "ismns": [ismn]});
    assert_eq!(server.ask("POST /api/score", answer).status, 200);
}

/// A picture without a barcode, unlike that of any other `mark`.
fn blank(mark: u32) -> Vec<u8> {
    [format!("P5\n#{mark}\n8 8 255\n").as_bytes(), &[200; 64]].concat()
}

fn filed(folder: &Folder) -> Vec<String> {
    let names = fs::read_dir(folder.path("filed")).unwrap().map(|it| it.unwrap().file_name());
    let names = names.map(|name| name.into_string().unwrap()).filter(|it| !it.starts_with('.'));
    BTreeSet::from_iter(names).into_iter().collect()
}

#[test]
fn no_answer_is_ever_on_content_that_it_was_not_given_for() {
    let (mut random, folder) = (fastrand::Rng::with_seed(40), Folder::new());
    let mut names = Vec::from_iter((0..8).map(|at| format!("{}/{at}.pgm", ["a", "b"][at / 4])));
    (0..).zip(&names).for_each(|(mark, name)| folder.write(format!("box/{name}"), blank(mark)));
    let (server, mut given, mut followed) = (serve(&folder), HashMap::new(), 0);
    let path = |name: &str| folder.path(format!("box/{name}"));
    for step in 100..250 {
        let [one, other] = [0; 2].map(|_| random.usize(..names.len()));
        match random.u8(..6) {
            0 => {
                let [first, second] = [one, other].map(|at| fs::read(path(&names[at])).unwrap());
                fs::write(path(&names[one]), second)
                    .and(fs::write(path(&names[other]), first))
                    .unwrap();
            }
            1 => fs::write(path(&names[one]), blank(step)).unwrap(),
            2 => {
                let name = format!("{}/{step}.pgm", ["a", "b"][random.usize(..2)]);
                fs::rename(path(&std::mem::replace(&mut names[one], name)), path(&names[one]))
                    .unwrap();
            }
            3 => {
                let mut pile = server.get(&format!("pile?name={}", &names[one][..1]));
                pile["starts"] = (0..8).filter(|_| random.u8(..3) > 0).collect();
                server.ask("POST /api/pile", pile);
            }
            _ => {}
        }
        read_again(&server);
        let mut pages = Vec::new();
        for row in server.get("summary")["scores"].as_array().unwrap() {
            let (name, card) =
                (row[0].as_str().unwrap(), |name| server.get(&format!("score?name={name}")));
            let files = Vec::from_iter(
                card(name)["pages"].as_array().unwrap().iter().map(|it| it[0].clone()),
            );
            let content = BTreeSet::from_iter(
                files.iter().map(|it| fs::read(path(it.as_str().unwrap())).unwrap()),
            );
            pages.extend(files.iter().map(Value::to_string));
            if let Some(ismn) = row[2][0].as_str() {
                let (own, first_name): &(String, String) = &given[&content];
                assert_eq!(ismn, own, "step {step}");
                followed += usize::from(first_name != name);
            } else if random.u8(..3) == 0 {
                let ismn = ismn::Ismn::new("2600", random.u32(..10_000)).unwrap().to_string();
                answer(&server, name, &ismn);
                given.insert(content, (ismn, name.to_owned()));
            }
        }
        assert_eq!((pages.len(), BTreeSet::from_iter(&pages).len()), (8, 8), "step {step}");
    }
    assert!(followed > 50, "{followed} answers followed their scans");
}

#[test]
fn a_decision_of_the_last_release_follows_its_scan() {
    let folder = Folder::new();
    folder.write("box/2.pgm", blank(1));
    folder.write("box/1.pgm", blank(2));
    let line = format!("score\tismn\tseen\tfingerprint\n1.pgm\t{A}\t\tx85ee25e7d82645f0\n");
    folder.write("box/ismn-decisions.tsv", line);
    assert_eq!(standings(&folder, ""), ["1.pgm open".into(), format!("2.pgm confirmed {A}")]);
}

#[test]
fn a_new_scan_under_an_old_name_is_open_with_the_answer_offered() {
    let folder = Folder::new();
    folder.write("box/1.jpg", blank(1));
    answer(&serve(&folder), "1.jpg", B);
    folder.add_cover("box/1.jpg", "back.jpg");
    let row = review(&folder, "").1.remove(0);
    assert_eq!([&row["how"], &row["suggested"]], ["open", &format!("{A} {B}")]);
}

#[test]
fn lines_by_hand_are_read_whatever_their_ends_and_accents() {
    let folder = Folder::new();
    folder.write("box/Faure\u{301}.pgm", blank(1));
    folder.write("box/b.pgm", blank(2));
    folder.write("box/c.livp", "PK");
    let lines =
        [format!("Fauré.pgm\t{A}\rb.pgm\tnone\r").as_bytes(), b"Dvo\xF8ak.pgm\tnone\r"].concat();
    folder.write("box/ismn-decisions.tsv", &lines);
    let expected =
        ["b.pgm none".into(), "c.livp open".into(), format!("Faure\u{301}.pgm confirmed {A}")];
    assert_eq!(standings(&folder, ""), expected);
    answer(&serve(&folder), "b.pgm", B);
    assert!(folder.read("box/ismn-decisions.tsv").starts_with(&lines));
}

#[test]
fn a_damaged_cache_is_begun_again_in_a_folder_of_its_own() {
    let folder = Folder::new();
    folder.write("box/a.pgm", blank(1));
    let cache = format!("cache/ismn-cache/readings-{}.db", env!("CARGO_PKG_VERSION"));
    folder.write(&cache, "no database");
    review(&folder, "");
    assert_eq!(folder.read(&cache).starts_with(b"SQLite"), cfg!(target_os = "linux"));
    assert!(!folder.path("cache/ismn").exists());
}

#[test]
fn ranges_are_filed_as_files_of_their_own_and_taken_in_once() {
    let folder = Folder::new();
    folder.add_cover("box/all.pdf", "two-pages.pdf");
    assert_eq!(
        standings(&folder, "--pages 1"),
        [format!("all.pdf#1-1 barcode {A}"), format!("all.pdf#2-2 barcode {B}")]
    );
    let options = "--copy-to filed --db log.db";
    folder.write(
        "box/ismn-decisions.tsv",
        format!("all.pdf#1-1\t{A}\t\t\tHaydn\tTrio: {}\n", "ö".repeat(200)),
    );
    for _ in 0..2 {
        assert_eq!(review(&folder, options).0.status, 0);
    }
    assert_eq!(folder.logged("file"), ["all.pdf#1-1", "all.pdf#2-2"]);
    let scanned = folder.ismn("scan filed --per-file --format jsonl");
    assert_eq!(scanned.column("ismns"), [A, B].map(|ismn| format!("[\"{ismn}\"]")));
    assert_eq!(scanned.column("pages"), ["1", "1"]);

    folder.write("filed/mine.txt", "the user's own");
    folder.write("box/ismn-decisions.tsv", format!("all.pdf#1-1\t{A}\t\t\tHaydn\tDuo\n"));
    let (run, _) = review(&folder, options);
    assert!(run.stderr.contains("outdated copy"), "{run:?}");
    assert_eq!(
        filed(&folder),
        [format!("{A} Haydn - Duo.pdf"), format!("{B} all 2-2.pdf"), "mine.txt".into()]
    );
}

#[test]
fn a_range_of_a_tiff_has_the_very_same_pixels() {
    let (folder, name) = (Folder::new(), "testdata/covers/two-pages.tif");
    folder.write("box/all.tif", fs::read(name).unwrap());
    let pages = folder.ismn("scan box/all.tif --format jsonl --annotate whole").lines().len();
    let lines = (1..=pages).map(|page| format!("all.tif#{page}\tcut\n"));
    folder.write("box/ismn-decisions.tsv", String::from_iter(lines));
    let server = serve(&folder);
    (1..=pages).for_each(|page| answer(&server, &format!("all.tif%23{page}-{page}"), A));
    review(&folder, "--copy-to filed");
    folder.ismn("scan filed --annotate parts");
    assert!(pages > 1);
    for page in 1..=pages {
        let part = folder.read(&format!("parts/filed/{A} all {page}-{page}.tif.png"));
        assert!(part == folder.read(&format!("whole/box/all.tif.page-{page}.png")), "page {page}");
    }
}

#[test]
fn a_file_that_has_changed_since_it_was_read_is_not_filed() {
    let folder = Folder::new();
    folder.add_cover("box/a.jpg", "back.jpg");
    folder.add_cover("box/b.jpg", "blurred.jpg");
    let server = serve(&folder);
    fs::copy(cover("music.jpg"), folder.path("box/a.jpg")).unwrap();
    let filed = server.ask("POST /api/filing", Value::Null).body;
    assert_eq!(
        [&filed["made"], &filed["faults"][0]["values"]["name"]],
        [&json!(1), &json!("a.jpg")]
    );
}

#[test]
fn a_file_with_two_ismns_needs_a_look_everywhere() {
    let folder = Folder::new();
    folder.add_cover("box/all.pdf", "two-pages.pdf");
    assert_eq!(standings(&folder, ""), ["all.pdf open"]);
    let run = folder.ismn("scan box --per-file --copy-to filed --output list.xlsx");
    assert!(run.stderr.contains("copied whole under each"), "{run:?}");
    let mut workbook =
        zip::ZipArchive::new(fs::File::open(folder.path("list.xlsx")).unwrap()).unwrap();
    let strings =
        std::io::read_to_string(workbook.by_name("xl/sharedStrings.xml").unwrap()).unwrap();
    assert!(strings.contains("yes: several ISMN barcodes"), "{strings}");
    let desk = Desk::start(&folder, "");
    let dropped =
        desk.request("POST /api/files?name=all.pdf", "", &folder.read("box/all.pdf")).body;
    assert_eq!(
        (&dropped["receipts"], &dropped["unsettled"][1]["ean"]),
        (&json!([]), &json!("9790345246805"))
    );
}

fn cut(server: &Desk, name: &str, starts: &[usize]) {
    let mut pile = server.get(&format!("pile?name={name}"));
    pile["starts"] = starts.into();
    assert_eq!(server.ask("POST /api/pile", pile).status, 200);
}

#[test]
fn a_retaken_front_or_a_moved_cut_opens_its_score_and_doubles_no_copy() {
    let folder = Folder::new();
    (1..4).for_each(|mark| folder.write(format!("box/{mark}.pgm"), blank(mark)));
    folder.add_cover("box/4.jpg", "back.jpg");
    let server = serve(&folder);
    cut(&server, "", &[0, 2]);
    answer(&server, "1.pgm", B);
    assert_eq!(review(&folder, "--db log.db").0.status, 0);

    folder.write("box/3.pgm", blank(5));
    assert_eq!(standings(&folder, ""), [format!("1.pgm confirmed {B}"), "3.pgm open".into()]);
    read_again(&server);
    answer(&server, "3.pgm", B);
    cut(&server, "", &[0, 1]);
    assert_eq!(standings(&folder, ""), ["1.pgm open", "2.pgm open"]);
    answer(&server, "1.pgm", B);
    answer(&server, "2.pgm", A);
    let (run, _) = review(&folder, "--db log.db");
    assert!(run.stderr.contains("2.pgm was left out"), "{run:?}");
    assert_eq!(folder.logged("ismn"), [B, A]);
}

#[test]
fn a_line_by_hand_does_not_come_back_after_its_correction() {
    let folder = Folder::new();
    folder.write("box/a.pgm", blank(1));
    folder.write("box/ismn-decisions.tsv", format!("a.pgm\t{A}\n"));
    answer(&serve(&folder), "a.pgm", B);
    folder.write("box/a.pgm", blank(2));
    assert_eq!(standings(&folder, ""), ["a.pgm open"]);
}

#[test]
fn a_file_that_we_did_not_make_is_never_removed() {
    let folder = Folder::new();
    ["box/a.pgm", "filed/a.pgm"].iter().for_each(|name| folder.write(name, blank(1)));
    for line in ["a.pgm\tnone\n", "a.pgm\tnone\t\t\t\tAir\n"] {
        folder.write("box/ismn-decisions.tsv", line);
        review(&folder, "--copy-to filed");
    }
    assert_eq!(filed(&folder), ["Air.pgm", "a.pgm"]);
}
