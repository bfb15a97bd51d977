//! Results on disks that refuse what a local one allows.

use crate::support::{A, Folder, Run};

fn on_disk(faults: &str) -> (Folder, Run) {
    let folder = Folder::new();
    folder.write("odd_disk.c", include_str!("odd_disk.c"));
    let built = Run::of(&mut folder.command("cc", "-shared -fPIC -o odd.so odd_disk.c -ldl"), b"");
    assert_eq!(built.status, 0, "{built:?}");
    folder.add_cover("box/a.jpg", "back.jpg");
    folder.write("list.csv", "earlier");
    let mut review = folder.ismn_command("review box --output list.csv --copy-to filed");
    review.env("XDG_CACHE_HOME", folder.path("cache"));
    let run = Run::of(review.env("LD_PRELOAD", folder.path("odd.so")).env("ODD_DISK", faults), b"");
    (folder, run)
}

#[test]
fn a_share_that_lacks_some_abilities_takes_a_list_and_copies() {
    for faults in ["samba", "modes", "nosync", "links"] {
        let (folder, run) = on_disk(faults);
        assert_eq!(run.status, 0, "{faults}: {run:?}");
        assert!(String::from_utf8(folder.read("list.csv")).unwrap().contains(A));
        assert_eq!(folder.read(&format!("filed/{A} a.jpg")), folder.read("box/a.jpg"));
    }
}

#[test]
fn a_true_failure_to_write_is_an_error_and_leaves_the_earlier_file() {
    let (folder, run) = on_disk("broken");
    run.assert_fails_with("cannot write to list.csv");
    assert_eq!(folder.read("list.csv"), b"earlier");
}
