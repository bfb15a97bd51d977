use crate::support::{A, B, Desk, Folder};
use serde_json::json;

fn titles(folder: &Folder, log: &str) -> String {
    folder.ismn(&format!("export --db {log} --per-title")).stdout
}

#[test]
fn a_list_is_taken_in_once_and_both_exports_come_back() {
    let folder = Folder::new();
    let list = format!(
        "Komponist;Titel;Verlag;ISMN;Verlagsnummer;Anzahl;Standort\nDvořák;Písně;Bärenreiter;{A};;2;Schrank 1\n\
         Haydn;Trio;;{B};H 1;3;\nSchubert;Ave Maria;;;;5;Schrank 2\nBruckner;Ave Maria;;;;40;Schrank 2\n"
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
    folder.write("own.csv", "ismn,ean,publisher_number,composer,title,publisher,year,location,copies\n,,,Cage,'+1,,,,1\n");
    folder.ismn("import own.csv --db log.db");
    assert_eq!(folder.logged("title"), ["+1"]);
}

#[test]
fn a_program_can_enter_a_set() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let set = json!({"keep": true, "title": "Duo", "composer": "Haydn", "location": "A1", "count": 3, "token": "t"});
    assert_eq!([desk.add(set.clone()).status, desk.add(set).status], [201, 200]);
    assert_eq!(desk.add(json!({"number": A, "count": 0})).status, 422);
    assert_eq!([folder.logged("copies"), folder.logged("location")], [["3"; 3], ["A1"; 3]]);
}
