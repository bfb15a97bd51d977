use crate::support::{A, B, Desk, Folder};
use serde_json::json;

#[test]
fn a_list_of_finds_is_set_against_one_location() {
    let folder = Folder::new();
    folder.write(
        "own.csv",
        format!("ISMN,Title,Copies,Location\n{A},Air,3,Loft\n{B},Duo,1,Hall\n,Mass,2,Loft\n"),
    );
    folder.ismn("import own.csv --db log.db");
    folder.write("found.txt", format!("{A}\n{A}\n{B}\n979-0-060-11561-5\n"));
    let before = folder.read("log.db");
    let run = folder.ismn("stock found.txt --db log.db --location loft --format jsonl");
    assert_eq!(run.column("state"), ["unknown", "short", "misplaced", "missing"]);
    assert_eq!((run.status, folder.read("log.db")), (1, before));
}

#[test]
fn a_publisher_s_number_finds_its_title_but_words_alone_correct_nothing() {
    let folder = Folder::new();
    let (desk, list) = (Desk::start(&folder, ""), "Title,Copies,Location\nRequiem,40,Loft\n");
    desk.use_list("copies", list);
    desk.add(
        json!({"keep": true, "title": "Air", "publisher_number": "OX 1001", "location": "Loft"}),
    );
    desk.ask("POST /api/stock", json!("Loft"));
    let found = desk.ask("POST /api/stock/finds", json!({"number": "ox1001", "token": "t"})).body;
    assert_eq!([&found["title"], &found["state"]], ["Air", "complete"]);
    desk.request("POST /api/stock/list", "", list.as_bytes());
    let plan = desk.get("stock/correction");
    assert_eq!(plan, json!({"removed": 0, "moved": 0, "added": 0, "left": ["Requiem", "Requiem"]}));
}
