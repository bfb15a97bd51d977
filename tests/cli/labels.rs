//! Random work at two tabs of a desk: a label goes on the copy that its tab has named, or on none.

use crate::support::{A, B, Desk, Folder};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// What a tab's answer shows: the token that it came with, and the copy that awaits a label.
#[derive(Default)]
struct Tab {
    token: String,
    awaiting: Option<i64>,
}

/// Each copy's label, by its id.
fn labels(desk: &Desk) -> BTreeMap<i64, Value> {
    let listing = desk.request("GET /api/entries?limit=2000", "", b"").body;
    let label = |entry: &Value| (entry["id"].as_i64().unwrap(), entry["item"].clone());
    listing["entries"].as_array().unwrap().iter().map(label).collect()
}

#[test]
fn a_label_never_goes_on_another_copy_than_the_one_shown() {
    let (mut attached, mut refused) = (0, 0);
    for seed in 0..4 {
        let (mut random, folder) = (fastrand::Rng::with_seed(seed), Folder::new());
        let mut desk = Desk::start(&folder, "");
        desk.request(
            "PUT /api/settings",
            "",
            br#"{"labels": true, "label_example": "M000012345"}"#,
        );
        let (mut tabs, mut last_tab) = ([Tab::default(), Tab::default()], None);
        for step in 0..120 {
            let place = usize::from(random.u8(..5) == 0);
            let (tab, before) = (&mut tabs[place], labels(&desk));
            let label = format!("M0000{:05}", random.u32(..400));
            let keys = match random.u8(..20) {
                0..6 => [A, B][random.usize(..2)],
                6..14 => &label,
                14 => "9790260000437",
                15 => "9780306406157",
                16 => "x3",
                other => {
                    let step = desk.request("GET /api/overview", "", b"").body["last_step"].take();
                    match other {
                        17 => desk = Desk::start(&folder, ""),
                        // The first step is the settings.
                        _ if step["id"] == 1 => continue,
                        _ => drop(desk.request(
                            &format!("DELETE /api/steps/{}", step["id"]),
                            "",
                            b"",
                        )),
                    }
                    last_tab = None;
                    continue;
                }
            };
            let token = format!("{step}");
            let body = desk
                .add(json!({"number": keys, "keyed": true, "token": token, "after": tab.token}))
                .body;
            if keys == label {
                let is_free = !before.values().any(|used| used == keys);
                let mut expected = before;
                match tab.awaiting.filter(|_| is_free && last_tab == Some(place)) {
                    Some(id) => attached += expected.insert(id, json!(label)).iter().len(),
                    None => refused += 1,
                }
                assert_eq!(labels(&desk), expected, "seed {seed}, step {step}: {body}");
            }
            (*tab, last_tab) =
                (Tab { token, awaiting: body["awaiting"]["id"].as_i64() }, Some(place));
        }
    }
    assert!(attached > 30 && refused > 30, "{attached} attached, {refused} refused");
}
