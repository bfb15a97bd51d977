use crate::support::{A, Folder};

#[test]
fn new_numbers_a_block_or_none_of_it() {
    let folder = Folder::new();
    assert_eq!(folder.ismn("new 2600 43 --count 2").lines(), [A, "979-0-2600-0044-5"]);
    assert_eq!(folder.ismn("new 9016791 0 --count 10").lines().len(), 10);
    let overflow = folder.ismn("new 9016791 5 --count 6");
    overflow.assert_fails_with("item codes end at 9");
    assert_eq!(overflow.stdout, "");
    folder.ismn("new 4000 1").assert_fails_with("publisher code is in none of the ranges");
}

#[test]
fn barcodes_have_their_physical_size_and_line() {
    let folder = Folder::new();
    let svg = folder.ismn("barcode M260000438 --output -").stdout;
    assert!(
        svg.contains("width=\"37.29mm\"") && svg.contains(&format!(">ISMN {A}</text>")),
        "{svg}"
    );
    folder.ismn("barcode M260000438 --output code.png --size 200");
    let reader =
        png::Decoder::new(std::io::Cursor::new(folder.read("code.png"))).read_info().unwrap();
    let metres = f64::from(reader.info().width) / f64::from(reader.info().pixel_dims.unwrap().xppu);
    assert_eq!((metres * 1e5).round(), 7458.0);
    assert_eq!(folder.ismn("scan code.png").stdout, format!("code.png: {A}\n"));
    folder.ismn("barcode M260000437 --output code.svg").assert_fails_with("should be 8");
    folder
        .ismn("barcode M260000438 --output code.jpg")
        .assert_fails_with("must end in .svg or .png");
}

#[test]
fn completions_know_the_commands() {
    assert!(Folder::new().ismn("completions bash").stdout.contains("--files-from"));
}
