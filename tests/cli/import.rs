use crate::support::{A, B, Desk, Folder, Run};
use serde_json::json;
use std::collections::BTreeSet;

/// The list of titles, as far as its column of copies.
fn titles(folder: &Folder, log: &str) -> String {
    let csv = folder.ismn(&format!("export --db {log} --per-title")).with_status(0).stdout;
    csv.lines().map(|line| Vec::from_iter(line.split(',').take(9)).join(",") + "\n").collect()
}

#[test]
fn a_list_is_taken_in_once_and_both_exports_come_back() {
    let folder = Folder::new();
    let list = format!(
        "Komponist;Titel;Verlag;ISMN;Verlagsnummer;Anzahl;Standort\n\
         Dvořák;Písně;Bärenreiter;{A};;2;Schrank 1\n\
         Haydn;Trio;;{B};H 1;3;\nSchubert;Ave Maria;;;;5;Schrank 2\n\
         Bruckner;Ave Maria;;;;40;Schrank 2\n"
    );
    folder.write("old.csv", list);
    for words in ["50 copies taken in", "0 copies taken in; 50 had come"] {
        let run = folder.ismn("import old.csv --db log.db --location Hall");
        assert!(run.status == 0 && run.stderr.contains(words), "{}", run.stderr);
    }
    let expected = titles(&folder, "log.db");
    assert_eq!(
        expected.lines().skip(1).collect::<Vec<_>>(),
        [
            ",,,Bruckner,Ave Maria,,,Schrank 2,40",
            &format!("{A},9790260000438,,Dvořák,Písně,Bärenreiter,,Schrank 1,2"),
            &format!("{B},9790345246805,H 1,Haydn,Trio,,,Hall,3"),
            ",,,Schubert,Ave Maria,,,Schrank 2,5",
        ]
    );
    for (name, flag) in
        [("a.csv", ""), ("b.xlsx", ""), ("c.csv", "--per-title"), ("d.xlsx", "--per-title")]
    {
        folder.ismn(&format!("export --db log.db --output {name} {flag}"));
        let run = folder.ismn(&format!("import {name} --db {name}.db"));
        assert_eq!(titles(&folder, &format!("{name}.db")), expected, "{name}: {}", run.stderr);
    }
    folder.ismn("import b.xlsx --db log.db --sheet Other").assert_fails_with("no sheet called");
}

#[test]
fn a_list_may_have_no_numbers() {
    let folder = Folder::new();
    folder.write(
        "choir.csv",
        "Composer,Title,Copies,Box\nTallis,If ye love me,30,12\nByrd,Ave verum,28,3\n",
    );
    assert_eq!(folder.ismn("import choir.csv --db log.db").status, 0);
    assert!(titles(&folder, "log.db").ends_with(",,,Tallis,If ye love me,,,12,30\n"));
}

#[test]
fn a_guarded_cell_comes_back_as_it_was() {
    let folder = Folder::new();
    folder.write(
        "own.csv",
        "ismn,ean,publisher_number,composer,title,publisher,year,location,copies\n\
         ,,,Cage,'+1,,,,1\n",
    );
    folder.ismn("import own.csv --db log.db");
    assert_eq!(folder.logged("title"), ["+1"]);
}

#[test]
fn a_program_can_enter_a_set() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let set = json!({
        "keep": true, "title": "Duo", "composer": "Haydn", "location": "A1", "count": 3,
        "token": "t",
    });
    assert_eq!([desk.add(set.clone()).status, desk.add(set).status], [201, 200]);
    assert_eq!(desk.add(json!({"number": A, "count": 0})).status, 422);
    assert_eq!([folder.logged("copies"), folder.logged("location")], [["3"; 3], ["A1"; 3]]);
}

fn import(folder: &Folder, list: &str, options: &str) -> Run {
    folder.write("list.csv", list);
    folder.ismn(&format!("import list.csv --db log.db {options}"))
}

fn count(folder: &Folder) -> usize {
    folder.logged("id").len()
}

#[test]
fn rows_are_one_title_only_if_all_their_words_agree() {
    let folder = Folder::new();
    let list = "Title,Voicing,Season,Copies,Box\n\
        Silent Night,SATB,Yule,2,1\nSilent Night,SSA,Yule,3,1\n\
        Silent Night,SSA,Advent,4,1\nSilent Night,SATB,Yule,5,2\n";
    import(&folder, list, "");
    let rows = folder.ismn("export --db log.db --per-title --format jsonl");
    let ids = BTreeSet::from_iter(rows.column("title_id"));
    assert_eq!((rows.lines().len(), ids.len()), (4, 3));
    assert!(rows.column("Season").contains(&"Advent".into()));
}

#[test]
fn a_delivery_note_gives_the_copies_that_came() {
    let folder = Folder::new();
    import(&folder, &format!("ISMN;Ordered;Delivered\n{A};30;10\n{B};8;3\n"), "");
    assert_eq!(count(&folder), 13);
}

#[test]
fn our_exports_that_are_no_lists_are_refused() {
    let folder = Folder::new();
    import(&folder, &format!("ISMN,Copies\n{A},40\n"), "");
    for name in ["out.jsonl", "out.mrc", "out.xml"] {
        folder.ismn(&format!("export --db log.db --output {name}"));
        folder.ismn(&format!("import {name} --db other.db")).assert_fails_with("not a list");
    }
}

#[test]
fn the_review_s_list_gives_its_scores() {
    let folder = Folder::new();
    let list = format!(
        "score,ismn,how,suggested,pages\na.pdf,{A},barcode,,4\nb.pdf,,none,,2\nc.pdf,,none,,2\n"
    );
    import(&folder, &list, "");
    assert_eq!(folder.logged("file"), ["a.pdf", "b.pdf", "c.pdf"]);
    assert_eq!(folder.logged("copies"), ["1"; 3]);
    assert!(!folder.logged("title").iter().any(|title| title == "none" || title == "barcode"));
}

#[test]
fn a_removed_copy_does_not_bring_its_row_back() {
    let (folder, list) = (Folder::new(), format!("ISMN,Copies\n{A},40\n"));
    import(&folder, &list, "");
    Desk::start(&folder, "").ask("PATCH /api/entries/1", json!({"removed": true}));
    import(&folder, &list, "");
    assert_eq!(count(&folder), 39);
}

#[test]
fn a_mended_list_says_that_its_rows_came_before() {
    let list = |quantity: &str| format!("ISMN,Copies\n{A},2\n{B},{quantity}\n");
    for (options, copies) in [("", 7), ("--only-new", 5)] {
        let folder = Folder::new();
        assert_eq!(import(&folder, &list("3?"), "").status, 2);
        let run = import(&folder, &list("3"), options);
        assert_eq!(count(&folder), copies);
        assert!(run.stderr.contains("--only-new") || !options.is_empty(), "{run:?}");
    }
}

#[test]
fn a_colleague_s_export_adds_only_what_has_not_come() {
    for flag in ["", "--per-title"] {
        let (ours, theirs) = (Folder::new(), Folder::new());
        for (list, copies) in
            [(format!("ISMN,Copies\n{A},2\n"), 2), (format!("ISMN,Copies\n{A},1\n{B},4\n"), 7)]
        {
            import(&theirs, &list, "");
            import(&ours, &theirs.ismn(&format!("export --db log.db {flag}")).stdout, "");
            assert_eq!(count(&ours), copies, "{flag}");
        }
    }
}

#[test]
fn our_list_of_titles_comes_back_as_corrections() {
    let folder = Folder::new();
    import(&folder, "Composer,Title,Copies\nTalis,If ye love me,3\n", "");
    let corrected = folder.ismn("export --db log.db --per-title").stdout.replace("Talis", "Tallis");
    import(&folder, &corrected, "");
    assert_eq!(folder.logged("composer"), ["Tallis"; 3]);
}

#[test]
fn a_list_of_titles_names_scans_and_adds_no_copy() {
    let folder = Folder::new();
    import(
        &folder,
        &format!("ISMN,Composer,Title,Price\n{A},Haydn,Trio,9.50\n{B},Byrd,Mass,4\n"),
        "--as titles",
    );
    Desk::start(&folder, "").add(json!({ "number": A }));
    assert_eq!(folder.logged("title"), ["Trio"]);
}

#[test]
fn a_column_of_order_numbers_names_no_publisher_s_number() {
    let folder = Folder::new();
    import(&folder, &format!("Order No,ISMN,Title,Qty\nPO-1,{A},Trio,1\n"), "");
    assert_eq!(folder.logged("publisher_number"), [""]);
}

#[test]
fn every_cell_of_a_random_table_is_exported_and_comes_back() {
    let mut random = fastrand::Rng::with_seed(39);
    let headings = [
        "Composer",
        "Title",
        "Voicing",
        "Season",
        "Publisher",
        "Notes",
        "Location",
        "Sung in",
        "Arr.",
        "Key",
    ];
    let shapes = ["Air {}", "Duo; \"{}\"", "Fauré, {}", "=x{}", "さくら{}", "a & <{}>"];
    for round in 0..25 {
        let (folder, mut columns) = (Folder::new(), headings.to_vec());
        columns.retain(|&name| name == "Title" || random.u8(..4) > 0);
        random.shuffle(&mut columns);
        let (mut list, mut cells) = (columns.join(",") + ",Copies\n", Vec::new());
        for _ in 0..random.usize(2..8) {
            for _ in &columns {
                let mark = String::from_iter((0..5).map(|_| random.lowercase()));
                let cell = shapes[random.usize(..shapes.len())].replace("{}", &mark);
                list += &format!("\"{}\",", cell.replace('"', "\"\""));
                cells.push(cell);
            }
            list += &format!("{}\n", random.u8(1..4));
        }
        assert_eq!(import(&folder, &list, "").status, 0, "{list}");
        let exported = folder.ismn("export --db log.db --format jsonl").stdout;
        for cell in cells.iter().map(|cell| cell.replace('"', "\\\"")) {
            assert!(exported.contains(&cell), "{cell} of {list} is not in {exported}");
        }
        let name =
            ["copies.csv", "copies.xlsx", "titles.csv --per-title", "titles.xlsx --per-title"]
                [round % 4];
        folder.ismn(&format!("export --db log.db --output {name}"));
        folder.ismn(&format!("import {} --db again.db", name.split(' ').next().unwrap()));
        let [first, second] = ["log.db", "again.db"].map(|log| {
            let mut rows = folder
                .ismn(&format!("export --db {log} --per-title --format jsonl"))
                .with_status(0)
                .objects();
            rows.iter_mut().for_each(|row| (row["log"], row["title_id"]) = Default::default());
            rows
        });
        assert_eq!(first, second, "{name} of {list}");
    }
}

#[test]
fn a_colleague_s_new_copies_come_to_their_own_location() {
    let (ours, theirs) = (Folder::new(), Folder::new());
    for rows in [format!("{A},3,Hall\n{A},3,Loft\n"), format!("{A},2,Hall\n")] {
        import(&theirs, &format!("ISMN,Copies,Location\n{rows}"), "");
        import(&ours, &theirs.ismn("export --db log.db --per-title").stdout, "");
    }
    assert_eq!(titles(&ours, "log.db"), titles(&theirs, "log.db"));
}

#[test]
fn a_composer_beats_an_author_and_a_place_a_shelf_mark() {
    let folder = Folder::new();
    import(
        &folder,
        "Auteur,Compositeur,Titre,Signatur,Standort\nRacine,Fauré,Cantique,F 1,Loft\n",
        "",
    );
    assert_eq!(["composer", "location"].map(|field| folder.logged(field)), [["Fauré"], ["Loft"]]);
}
