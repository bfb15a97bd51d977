use crate::support::{A, B, Desk, Folder, Run, eventually};
use serde_json::{Value, json};

/// The exit status, each score's name, standing and number, and what was said.
fn review(folder: &Folder, options: &str) -> (i32, Vec<String>, String) {
    let mut command = folder.ismn_command(&format!("review box --output list.csv {options}"));
    let run = Run::of(command.env("XDG_CACHE_HOME", folder.path("cache")), b"");
    let list = String::from_utf8(folder.read("list.csv")).unwrap();
    let rows = list.lines().skip(1).map(|row| row.split(',').take(3).collect::<Vec<_>>().join(" "));
    (run.status, rows.collect(), run.stderr)
}

#[test]
fn decisions_by_hand_settle_scores_until_a_scan_contradicts_them() {
    let folder = Folder::new();
    for (name, from) in [
        ("a/1.jpg", "music.jpg"),
        ("a/2.jpg", "back.jpg"),
        ("a/x.pdf", "two-pages.pdf"),
        ("b/1.jpg", "torn.jpg"),
        ("c.jpg", "music.jpg"),
    ] {
        folder.add_cover(format!("box/{name}"), from);
    }
    assert_eq!(review(&folder, "").1.len(), 5);
    let (status, rows, _) = review(&folder, "--per-folder");
    assert_eq!(
        (status, rows),
        (
            1,
            vec![
                format!("a {A} barcode"),
                "a/x.pdf  open".into(),
                "b  open".into(),
                "c.jpg  open".into()
            ]
        )
    );

    let lines =
        format!("score\tismn\r\na/x.pdf\t{A} {B}\r\nb\tnone\r\nb\tM260000438\r\nc.jpg\tNone\r\n");
    folder.write("box/ismn-decisions.tsv", &lines);
    let (status, rows, _) = review(&folder, "--per-folder");
    assert_eq!(
        (status, &rows[1..]),
        (
            0,
            &[
                format!("a/x.pdf {A} {B} confirmed"),
                format!("b {A} confirmed"),
                "c.jpg  none".into()
            ][..]
        )
    );

    folder.add_cover("box/b/1.jpg", "blurred.jpg");
    folder.write("box/ismn-decisions.tsv", lines + "c.jpg\t9790260000437\nd\tnone\n");
    let (status, rows, said) = review(&folder, "--per-folder");
    assert_eq!((status, &rows[2..]), (1, &["b  open", "c.jpg  open"].map(String::from)[..]));
    assert!(
        said.contains("line 6: 9790260000437 is invalid") && said.contains("no score called d"),
        "{said}"
    );
}

#[test]
fn a_picture_is_never_replaced_by_the_list() {
    let folder = Folder::new();
    folder.add_cover("box/a.jpg", "back.jpg");
    folder.ismn("review box --output box/a.jpg").assert_fails_with("this is a picture");
    folder.ismn("review box/a.jpg --output list.csv").assert_fails_with("no folder");
}

#[test]
fn a_barcode_settles_no_score_that_has_an_unreadable_one_or_a_failed_page() {
    let folder = Folder::new();
    ["a/1.jpg", "b/1.jpg"]
        .iter()
        .for_each(|name| folder.add_cover(format!("box/{name}"), "back.jpg"));
    folder.add_cover("box/a/2.jpg", "torn.jpg");
    folder.write("box/b/2.jpg", &folder.read("box/b/1.jpg")[..2000]);
    assert_eq!(review(&folder, "--per-folder").1, ["a  open", "b  open"]);
}

/// Serves the review, and gives the card of the score `a.png` whenever reading has ended.
fn serve(folder: &Folder) -> (Desk, impl Fn(&Desk) -> Value) {
    let mut command = folder.ismn_command("review box --port 0 --no-open");
    let card = |server: &Desk| {
        let get = |route: &str| server.request(&format!("GET /api/{route}"), "", b"").body;
        eventually(|| (get("summary")["is_reading"] == false).then(|| get("score?name=a.png")))
    };
    (Desk::run(command.env("XDG_CACHE_HOME", folder.path("cache"))), card)
}

#[test]
fn a_decision_on_a_scan_that_has_since_been_replaced_is_refused() {
    let folder = Folder::new();
    folder.add_cover("box/a.png", "music.jpg");
    let (server, card) = serve(&folder);
    let stale = card(&server);
    folder.add_cover("box/a.png", "torn.jpg");
    server.request("POST /api/reading", "", b"");
    let say_none = |card: Value| {
        let verdict = json!({ "name": "a.png", "fingerprint": card["fingerprint"], "ismns": [] });
        server.request("POST /api/score", "", verdict.to_string().as_bytes()).status
    };
    assert_eq!([stale, card(&server)].map(say_none), [422, 200]);
}

#[test]
fn a_printed_number_with_a_speck_on_it_is_shown_as_doubtful() {
    let (folder, mut page) =
        (Folder::new(), image::open("testdata/printed/verso.png").unwrap().into_luma8());
    for (x, y) in (150..155).flat_map(|x| (50..55).map(move |y| (x, y))) {
        page.put_pixel(x, y, image::Luma([0]));
    }
    std::fs::create_dir(folder.path("box")).unwrap();
    page.save(folder.path("box/a.png")).unwrap();
    let (server, card) = serve(&folder);
    let card = card(&server);
    let is_doubtful = |finding: &Value| finding[2]["kind"] == "doubtful";
    assert!(
        card["how"] == "open" && card["findings"].as_array().unwrap().iter().any(is_doubtful),
        "{card}"
    );
}
