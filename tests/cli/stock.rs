use crate::support::{A, B, Folder};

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
