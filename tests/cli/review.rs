use crate::support::{A, B, Folder, Run};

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
