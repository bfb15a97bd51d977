use crate::support::{A, B, Desk, Folder, Running, eventually};
use serde_json::json;

/// A log as version 1 wrote it. Every later version must open it whole.
fn old_log() -> Folder {
    log_of_version(1)
}

fn log_of_version(version: u32) -> Folder {
    let folder = Folder::new();
    let dump = std::fs::read_to_string(format!("testdata/logs/version-{version}.sql")).unwrap();
    rusqlite::Connection::open(folder.path("log.db")).unwrap().execute_batch(&dump).unwrap();
    folder
}

#[test]
fn a_version_1_log_opens_whole() {
    let entries = old_log().ismn("export --db log.db --format jsonl").objects();
    let first = json!({
        "id": 1, "ismn": A, "ean": "9790260000438", "legacy": "M-2600-0043-8",
        "time": "2026-03-01T09:00:00Z", "copies": 2, "batch": "Spring", "note": "score",
        "source": "typed", "file": "", "composer": "Dvořák, Antonín", "title": "Písně & <tance>",
        "publisher": "Hudební nakladatelství", "year": "1989", "lookup": "found",
        "lookup_detail": "", "kind": "ismn", "qualifier": "score", "item": "",
        "publisher_number": "", "edition": "", "location": "",
        "details": "", "log": entries[1]["log"], "title_id": 1,
    });
    assert_eq!((entries.len(), &entries[0]), (3, &first));
}

#[test]
fn filters_by_date_and_batch() {
    let folder = old_log();
    let ids = |options: &str| {
        folder.ismn(&format!("export --db log.db --format jsonl {options}")).column("id")
    };
    assert_eq!(ids("--since 2026-03-05"), ["2", "4"]);
    assert_eq!(ids("--batch Spring"), ["1", "2"]);
    folder
        .ismn("export --db log.db --batch Sprung --output x.csv")
        .assert_fails_with(r#"no batch called "Sprung"; the batches are "", "Spring""#);
    assert!(!folder.path("x.csv").exists());
    folder.ismn("export --db log.db --since 5/3/26").assert_fails_with("write it as 2026-03-01");
}

#[test]
fn csv_keeps_notes_as_text() {
    let run = old_log().ismn("export --db log.db");
    let expected = format!(
        "2,{B},9790345246805,M-3452-4680-5,2026-03-10T09:00:00Z,1,Spring,\"'=SUM(1,2)\",,,,,\
         no_match,file,back.jpg,ismn,,,,,"
    );
    assert!(run.lines()[2].starts_with(&expected), "{run:?}");
}

#[test]
fn marc_has_one_record_a_number_with_both_forms() {
    let folder = old_log();
    folder.ismn("export --db log.db --output out.mrc");
    let text = String::from_utf8(folder.read("out.mrc")).unwrap();
    let records: Vec<&str> = text.split_inclusive('\u{1D}').collect();
    assert_eq!(
        records.iter().map(|record| record[..5].parse() == Ok(record.len())).collect::<Vec<_>>(),
        [true, true]
    );
    let fields: Vec<String> =
        records[0].split('\u{1E}').map(|field| field.replace('\u{1F}', "$")).collect();
    assert_eq!((&records[0][5..10], fields[5].len(), &fields[5][35..38]), ("ncm a", 40, "und"));
    assert_eq!(fields[6..8], ["2 $a9790260000438$qscore", "2 $aM260000438$qscore"]);
}

#[cfg(unix)]
#[test]
fn marc_has_the_local_date() {
    let folder = old_log();
    let mut export = folder.ismn_command("export --db log.db --format marcxml");
    let xml = crate::support::Run::of(export.env("TZ", "HST10"), b"").stdout;
    assert!(xml.contains("tag=\"008\">260228"), "{xml}");
}

#[test]
fn other_files_are_refused_untouched() {
    let folder = old_log();
    let run = |name: &str, sql: &str| {
        rusqlite::Connection::open(folder.path(name)).unwrap().execute_batch(sql).unwrap()
    };
    run("other.db", "PRAGMA journal_mode = WAL; CREATE TABLE entries (x)");
    folder.write("notes.txt", "precious");
    folder.ismn("export --db log.db --output log.db").assert_fails_with("that is the log itself");
    folder.ismn("export --db log.db --output a.xls").assert_fails_with("does not write .xls files");
    assert!(!folder.path("a.xls").exists());
    run("log.db", "PRAGMA user_version = 99");
    for (name, words) in [
        ("log.db", "newer ismn"),
        ("other.db", "another program's database"),
        ("notes.txt", "not an intake log"),
    ] {
        let before = folder.read(name);
        for command in ["export", "desk --port 0 --no-open", "camera --input -"] {
            folder.ismn(&format!("{command} --db {name}")).assert_fails_with(words);
        }
        assert_eq!(folder.read(name), before);
    }
    folder.ismn("export --db typo.db").assert_fails_with("no such intake log");
    assert!(!folder.path("typo.db").exists());
}

#[test]
fn a_version_2_log_opens_whole() {
    let folder = log_of_version(2);
    assert_eq!(folder.logged("item"), ["B17", ""]);
    assert_eq!(folder.logged("title"), ["Trio", "Die Jahreszeiten"]);
    let xml = folder.ismn("export --db log.db --full --format marcxml").stdout;
    assert!(xml.contains(">3 parts<") && xml.contains(">BA 5177<"), "{xml}");
}

#[test]
fn a_version_3_log_opens_whole_as_titles() {
    let folder = log_of_version(3);
    let titles = folder.ismn("export --db log.db --per-title --format jsonl");
    let [composers, copies] = ["composer", "copies"].map(|field| titles.column(field));
    let rows: Vec<_> = composers
        .iter()
        .zip(copies)
        .map(|(composer, copies)| format!("{composer} {copies}"))
        .collect();
    assert_eq!(
        rows,
        [" 1", " 2", "Bruckner 1", "Haydn, Joseph 2", "Haydn, Joseph 1", "Schubert 2"]
    );
    assert_eq!(folder.logged("publisher_number")[..2], ["H 100", "H 100a"]);
}

#[test]
fn a_version_4_log_opens_whole_and_its_steps_can_be_undone() {
    let folder = log_of_version(4);
    let released = std::fs::read_to_string("testdata/logs/version-4.jsonl").unwrap();
    let entries = folder.ismn("export --db log.db --format jsonl").objects();
    assert_eq!(entries.len(), released.lines().count());
    for (line, entry) in released.lines().zip(entries) {
        let fields: serde_json::Map<_, _> = serde_json::from_str(line).unwrap();
        fields.iter().for_each(|(name, value)| assert_eq!(&entry[name], value, "{name} in {line}"));
    }
    let desk = Desk::start(&folder, "");
    assert_eq!(desk.get("overview")["orders"][0]["missing"], 1);
    assert_eq!(
        desk.get("overview")["last_step"]["what"]["values"]["text"],
        format!("taking in {B}")
    );
    (0..2).for_each(|_| desk.undo());
    assert_eq!(folder.logged("title"), ["Sonaten", "Sonaten", "Sonaten", "Ave Maria", "Ave Maria"]);
}

/// The migration is made to wait at its commit, with its journal written, by a reader that holds
/// the file.
#[test]
fn a_kill_in_the_middle_of_a_migration_loses_nothing() {
    for version in [1, 2, 3, 4] {
        let folder = log_of_version(version);
        let before = folder.ismn("export --db log.db --format jsonl").with_status(0).stdout;
        let reader = rusqlite::Connection::open(folder.path("log.db")).unwrap();
        reader.execute_batch("BEGIN; SELECT * FROM entries").unwrap();
        let migrating =
            Running(folder.ismn_command("desk --db log.db --port 0 --no-open").spawn().unwrap());
        eventually(|| folder.path("log.db-journal").exists().then_some(()));
        drop(migrating);
        assert_eq!(
            reader.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0)),
            Ok(version)
        );
        drop(reader);
        drop(Desk::start(&folder, ""));
        assert_eq!(folder.ismn("export --db log.db --format jsonl").stdout, before);
    }
}

#[test]
fn an_old_log_is_read_without_being_changed_and_keeps_its_order() {
    let folder = log_of_version(2);
    let before = folder.read("log.db");
    let standing = || {
        let run = folder.ismn("reconcile --db log.db --format jsonl");
        ["order", "ordered", "received"].map(|field| run.column(field).remove(0))
    };
    assert_eq!(standing(), ["Winter", "2", "1"]);
    assert_eq!(folder.logged("id"), ["1", "2"]);
    assert_eq!(folder.read("log.db"), before);
    drop(Desk::start(&folder, ""));
    assert_ne!(folder.read("log.db"), before);
    assert_eq!(standing(), ["Winter", "2", "1"]);
}

#[test]
fn earlier_copies_are_asked_about_once() {
    for (were_sent, unsent) in [(true, 1), (false, 4)] {
        let folder = old_log();
        let desk = Desk::start(&folder, "");
        let overview = || desk.request("GET /api/overview", "", b"").body;
        desk.add(json!({ "number": A }));
        assert_eq!(overview()["earlier"], 3);
        desk.request(
            "PUT /api/earlier",
            "",
            json!({ "were_sent": were_sent }).to_string().as_bytes(),
        );
        assert_eq!((&overview()["earlier"], &overview()["unsent"]), (&json!(0), &json!(unsent)));
    }
}

#[test]
fn new_copies_are_marked_as_sent_only_once_their_file_is_whole() {
    let folder = old_log();
    assert_eq!(folder.ismn("export --db log.db --new --output nowhere/out.mrc").status, 2);
    let new = || folder.ismn("export --db log.db --new --format jsonl").with_status(0).column("id");
    assert_eq!(new(), ["1", "2", "4"]);
    assert_eq!(new(), [""; 0]);
    Desk::start(&folder, "").add(json!({ "number": B }));
    assert_eq!(new(), ["5"]);
}

#[test]
fn the_page_s_file_has_only_the_copies_that_the_person_was_told_of() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    assert_eq!([A, B].map(|number| desk.add(json!({ "number": number })).status), [201; 2]);
    let send = |copies| {
        desk.request("POST /api/sendings", "", json!({ "copies": copies }).to_string().as_bytes())
    };
    assert_eq!([1, 2, 2].map(|copies| send(copies).status < 300), [false, true, false]);
}

#[test]
fn a_file_that_cannot_be_made_again_is_set_aside() {
    let folder = old_log();
    let kept = |run: crate::support::Run| {
        run.stderr.lines().find_map(|line| {
            Some(folder.read(line.split_once("is kept as ")?.1.strip_suffix('.')?))
        })
    };
    assert_eq!(kept(folder.ismn("export --db log.db --new --output today.mrc")), None);
    let first = folder.read("today.mrc");
    assert_eq!(kept(folder.ismn("export --db log.db --new --output today.mrc")), Some(first));
    for _ in 0..2 {
        assert_eq!(kept(folder.ismn("export --db log.db --output a.xlsx")), None);
    }
    let edited = std::fs::read("testdata/lists/order.ods").unwrap();
    folder.write("a.xlsx", &edited);
    assert_eq!(kept(folder.ismn("export --db log.db --output a.xlsx")), Some(edited));
}

/// The limit on a file's size fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_written_whole_leaves_the_earlier_one() {
    let folder = old_log();
    drop(Desk::start(&folder, ""));
    folder.write("out.xlsx", "earlier");
    let export = r#"trap "" XFSZ; ulimit -f 2; "$0" export --db log.db --output out.xlsx"#;
    let mut command = folder.command("sh", "-c");
    let run = crate::support::Run::of(command.args([export, env!("CARGO_BIN_EXE_ismn")]), b"");
    run.assert_fails_with("cannot write to out.xlsx");
    assert_eq!(folder.read("out.xlsx"), b"earlier");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn an_order_is_reconciled_in_any_form() {
    let folder = old_log();
    let states = |order: &str| {
        let run = folder.ismn(&format!("reconcile --db log.db --order {order} --format jsonl"));
        let columns = ["ordered", "received", "state"].map(|field| run.column(field));
        (
            run.status,
            (0..columns[0].len())
                .map(|row| columns.each_ref().map(|column| &column[row][..]).join(" "))
                .collect::<Vec<_>>(),
        )
    };
    for name in ["order.csv", "order.xlsx", "order.ods"] {
        folder.write(name, std::fs::read(format!("testdata/lists/{name}")).unwrap());
        assert_eq!(
            states(name),
            (
                2,
                ["2 2 complete", "1 1 complete", "1 0 missing", "1 0 missing"]
                    .map(String::from)
                    .into()
            ),
            "{name}"
        );
        assert_eq!(
            folder.ismn(&format!("check --format jsonl --file {name}")).column("line"),
            ["4", "5", "6", "7", "8"],
            "{name}"
        );
    }
    for (order, status, expected) in [
        (format!("2 x {A}\n{B}\n"), 0, vec!["2 2 complete", "1 1 complete"]),
        (format!("{A} 3\n"), 1, vec!["3 2 short", "0 1 unexpected"]),
        (format!("{A};1\n{B};1\n"), 1, vec!["1 2 surplus", "1 1 complete"]),
        (format!("ISMN,Qty\n{A},\"1,000\"\n{B},1\n"), 2, vec!["1 1 complete", "0 2 unexpected"]),
    ] {
        folder.write("order.txt", &order);
        assert_eq!(
            states("order.txt"),
            (status, expected.into_iter().map(String::from).collect()),
            "{order}"
        );
    }
}

#[test]
fn a_workbook_with_a_password_is_set_aside() {
    let (folder, locked) = (old_log(), b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1 and the rest");
    folder.write("a.xlsx", locked);
    let run = folder.ismn("export --db log.db --output a.xlsx");
    let kept =
        run.stderr.lines().find_map(|line| line.split_once("is kept as ")?.1.strip_suffix('.'));
    assert_eq!(folder.read(kept.unwrap()), locked);
}

#[cfg(unix)]
#[test]
fn a_log_that_cannot_grow_leaves_no_file_of_new_copies() {
    let folder = old_log();
    drop(Desk::start(&folder, ""));
    let export = r#"trap "" XFSZ; ulimit -f 8; "$0" export --db log.db --new --output new.mrc"#;
    let mut command = folder.command("sh", "-c");
    let run = crate::support::Run::of(command.args([export, env!("CARGO_BIN_EXE_ismn")]), b"");
    run.assert_fails_with("its disk may be full");
    assert!(!folder.path("new.mrc").exists());
}
