//! Random work at two tabs of a desk: a label goes on a copy of its tab's card, or on none.

use crate::support::{A, B, Desk, Folder};
use serde_json::{Value, json};

/// Each label with its copy's number.
fn labels(folder: &Folder) -> Vec<[Value; 2]> {
    let log = rusqlite::Connection::open(folder.path("log.db")).unwrap();
    let mut query = log.prepare("SELECT item, ean FROM entries WHERE item != ''").unwrap();
    let pair =
        |row: &rusqlite::Row<'_>| Ok([0, 1].map(|at| json!(row.get_unwrap::<_, String>(at))));
    query.query_map([], pair).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_label_never_goes_on_another_title_than_the_one_shown() {
    let (mut attached, mut refused) = (0, 0);
    for seed in 0..4 {
        let (mut random, folder) = (fastrand::Rng::with_seed(seed), Folder::new());
        let mut desk = Desk::start(&folder, "");
        desk.request(
            "PUT /api/settings",
            "",
            br#"{"labels": true, "label_example": "M000012345"}"#,
        );
        let mut cards = [Value::Null, Value::Null];
        for step in 0..120 {
            let (card, before) = (&mut cards[usize::from(random.u8(..5) == 0)], labels(&folder));
            let label = format!("M0000{:05}", random.u32(..200));
            let keys = match random.u8(..20) {
                0..5 => [A, B][random.usize(..2)],
                5..16 => &label,
                16..19 => {
                    ["9790260000437", "M260000437", "0306406152", "40", "x3"][random.usize(..5)]
                }
                _ => {
                    desk = Desk::start(&folder, "");
                    continue;
                }
            };
            let mut body =
                desk.add(json!({"number": keys, "keyed": true, "lot": card["lot"]})).body;
            let mut new = labels(&folder);
            new.retain(|label| !before.contains(label));
            if body["outcome"] == "labelled" {
                assert_eq!(
                    new,
                    [[json!(label), card["entry"]["ean"].clone()]],
                    "seed {seed}, step {step}"
                );
                attached += 1;
            } else {
                assert!(new.is_empty(), "seed {seed}, step {step}: {body}");
                refused += usize::from(keys == label);
            }
            if body["lot"].is_object() {
                *card = body["lot"].take();
            }
        }
    }
    assert!(attached > 30 && refused > 30, "{attached} attached, {refused} refused");
}
