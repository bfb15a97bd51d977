//! What of another library's record, and of our notes, goes into the file for Koha.

use crate::catalogue::{Scripted, answer_with, http, looked_up, scripted};
use crate::support::{A, Desk, Folder, Run};
use serde_json::json;

/// A record from fields written as `245 10 a:Title|b:More`, with `_` for a blank indicator.
fn record(fields: &[&str]) -> String {
    let subfield =
        |text: &str| format!("<subfield code='{}'>{}</subfield>", &text[..1], &text[2..]);
    let field = |text: &&str| {
        let [first, second] = [4, 5].map(|at| text[at..=at].replace('_', " "));
        let subfields: String = text[7..].split('|').map(subfield).collect();
        format!(
            "<datafield tag='{}' ind1='{first}' ind2='{second}'>{subfields}</datafield>",
            &text[..3]
        )
    };
    format!("<record>{}</record>", fields.iter().map(field).collect::<String>())
}

/// The entry's title, and its export with a private note as YAZ shows it.
fn exported(fields: &[&str], format: &str) -> (String, String) {
    let Scripted { desk, _folder: folder, .. } = scripted(vec![answer_with(&record(fields))]);
    let title = looked_up(&desk, A, "found")["title"].as_str().unwrap().to_owned();
    desk.request("PATCH /api/entries/1", "", br#"{"note": "Paid in cash"}"#);
    let options = format!("--full --library MUS --item-type SCORE --format {format}");
    assert_eq!(folder.ismn(&format!("export --db log.db --output out.mrc {options}")).status, 0);
    (title, Run::of(&mut folder.command("yaz-marcdump", "out.mrc"), b"").stdout)
}

#[test]
fn marc_21_keeps_its_blanks_and_loses_what_would_mislead_koha() {
    let fields = [
        "010 __ a:   85012345 ",
        "024 2_ a:9790260000438|q:Band 1",
        "024 2_ a:9790345246805|q:Gesamtwerk",
        "100 1_ a:Haydn, Joseph|9:4711",
        "245 10 a:Trios",
        "856 40 u:https://login.example/start?url=https://scores.example",
        "856 40 u:https://scores.example/contents",
    ];
    let (_, dump) = exported(&fields, "marc");
    for line in ["010    $a    85012345 \n", "024 2  $z 9790345246805", "Joseph\n", "/contents"] {
        assert!(dump.contains(line), "{line} in {dump}");
    }
    let with_note: Vec<_> = dump.lines().filter(|line| line.contains("Paid in cash")).collect();
    assert!(matches!(with_note[..], [item] if item.starts_with("952") && item.contains("$x Paid")));
    assert!(!dump.contains("login.example"), "{dump}");
}

#[test]
fn unimarc_gains_the_new_form_and_has_no_private_note() {
    let fields = [
        "013 __ a:M-2600-0043-8",
        "181 _1 a:d |b:xxxe  ",
        "200 1_ a:Tome 2",
        "461 _1 1:2001 |a:Oeuvres",
    ];
    let (title, dump) = exported(&fields, "unimarc");
    assert_eq!(title, "Oeuvres : Tome 2");
    for line in [&format!("013    $a {A}\n")[..], "$a d  $b xxxe  \n", "$1 2001  $a Oeuvres"] {
        assert!(dump.contains(line), "{line} in {dump}");
    }
    assert!(!dump.contains("Paid in cash"), "{dump}");
}

#[test]
fn an_answer_with_a_further_page_settles_nothing() {
    for (number, outcome, detail) in
        [(A, "several", "1 record: Trio"), ("9790345246805", "no_match", "only 1 of its 2")]
    {
        let own = record(&[&format!("024 2_ a:{number}"), "245 10 a:Trio"]);
        let body =
            format!("<r><numberOfRecords>2</numberOfRecords><recordData>{own}</recordData></r>");
        let server = scripted(vec![http("200 OK", &body)]);
        let entry = looked_up(&server.desk, A, outcome);
        assert!(entry["lookup_detail"].as_str().unwrap().contains(detail), "{entry}");
        assert_eq!(entry["title"], "");
    }
}

#[test]
fn a_record_that_marks_the_number_as_cancelled_is_only_offered() {
    let server = scripted(vec![answer_with(&record(&["024 2_ z:9790260000438", "245 10 a:Trio"]))]);
    let title = looked_up(&server.desk, A, "several");
    let warning = "1 record: Trio; the record marks this number as cancelled or invalid";
    assert_eq!([&title["title"], &title["lookup_detail"]], ["", warning]);
}

#[test]
fn codes_that_koha_refuses_are_refused_and_missing_ones_are_told_of() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    desk.add(json!({ "number": A }));
    let save = |change: &str| desk.request("PUT /api/settings", "", change.as_bytes()).status;
    let remark = || folder.ismn("export --db log.db --format marcxml").stderr;
    assert_eq!(
        [r#"{"library": "MUSICLIBRARY"}"#, r#"{"item_type": "Sheet music"}"#].map(save),
        [422; 2]
    );
    assert!(remark().contains("the file has no items"));
    assert_eq!(save(r#"{"library": "MUSIKSAMML"}"#), 200);
    assert!(remark().contains("Koha needs both"));
    assert_eq!((save(r#"{"item_type": "SCORE"}"#), remark()), (200, String::new()));
}
