//! Names as Windows' shells hand them over.

use crate::support::Folder;

fn scanned(folder: &Folder, arguments: &str) -> Vec<String> {
    folder.ismn(&format!("scan --format jsonl {arguments}")).column("path")
}

#[test]
fn wildcards_are_expanded_in_natural_order() {
    let folder = Folder::new();
    for name in ["p10.JPG", "p2.jpg", "[a].jpg", "p3.jpeg"] {
        folder.add_cover(name, "back.jpg");
    }
    assert_eq!(scanned(&folder, "p*.jpg [a]*"), ["p2.jpg", "p10.JPG", "[a].jpg"]);
    assert_eq!(folder.ismn("scan *.tif").stdout, "*.tif: error: no such file or folder\n");
}

#[test]
fn a_quote_that_ran_on_is_explained() {
    let folder = Folder::new();
    folder.add_cover("scans/a.jpg", "back.jpg");
    folder.ismn("scan scans\"--output").assert_fails_with("write \"scans\" without it");
    assert_eq!(folder.ismn("scan scans\"").status, 0);
}

#[test]
fn lists_are_taken_in_any_of_windows_encodings() {
    let folder = Folder::new();
    folder.add_cover("Flöte.jpg", "back.jpg");
    let wide: Vec<u8> = "Flöte.jpg\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = [&b"\xFF\xFE"[..], &wide].concat();
    for list in [&b"Fl\x94te.jpg\r\n"[..], b"Fl\xF6te.jpg\r\n", b"Fl?te.jpg\r\n", &wide, &marked] {
        folder.write("list.txt", list);
        assert_eq!(scanned(&folder, "--files-from list.txt"), ["Flöte.jpg"], "{list:?}");
    }
    folder.add_cover("box/a.jpg", "back.jpg");
    folder.write("box/list.txt", "a.jpg\r\n");
    assert_eq!(folder.ismn("scan --files-from box/list.txt").status, 0);
}
