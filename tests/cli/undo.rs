//! Every kind of change, in random order, and then undone.

use crate::support::{A, B, Desk, Folder, Reply};
use fastrand::Rng;
use rusqlite::types::Value;
use serde_json::json;
use std::collections::BTreeSet;

const KINDS: usize = 22;
/// The history itself, and what is kept on purpose: look-ups, and long lists that no longer count.
const LASTING: &str = "'steps', 'changes', 'lookups', 'matches', 'sqlite_sequence'";

fn content(folder: &Folder) -> BTreeSet<String> {
    let log = rusqlite::Connection::open(folder.path("log.db")).unwrap();
    let rows = |sql: &str| -> Vec<Vec<Value>> {
        let mut query = log.prepare(sql).unwrap();
        let width = query.column_count();
        let row = |row: &rusqlite::Row<'_>| (0..width).map(|at| row.get(at)).collect();
        query.query_map([], row).unwrap().map(Result::unwrap).collect()
    };
    let tables = format!(
        "SELECT name FROM pragma_table_list
         WHERE schema = 'main' AND type = 'table' AND NOT wr AND name NOT IN ({LASTING})"
    );
    let dump = |table: Vec<Value>| {
        let [Value::Text(name)] = &table[..] else { unreachable!() };
        Vec::from_iter(
            rows(&format!("SELECT * FROM {name}")).iter().map(|row| format!("{name} {row:?}")),
        )
    };
    rows(&tables).into_iter().flat_map(dump).collect()
}

fn change(desk: &Desk, kind: usize, random: &mut Rng) -> Reply {
    let number = [A, B, "979-0-060-11561-5"][random.usize(..3)];
    let (place, word) =
        (["Loft", "Hall", "loft"][random.usize(..3)], format!("W{}", random.u16(..)));
    let titles = desk.get("titles")["titles"].take();
    let mut any = || titles[random.usize(..titles.as_array().unwrap().len().max(1))].clone();
    let (title, other, count) = (any(), any(), random.u8(1..5));
    let lot = &title["lot"];
    let entry =
        format!("PATCH /api/entries/{}", desk.get(&format!("lots/{lot}"))["lot"]["entry"]["id"]);
    let title = format!("PATCH /api/titles/{}", title["title_id"]);
    let line = format!("PATCH /api/lines/{}", desk.get("orders/1")["lines"][0]["line"]);
    let list = format!("ISMN,Title,Season,Copies\n{number},{word},Yule,{count}\n,{word} Mass,,2\n");
    match kind {
        0 => desk.add(json!({"number": number, "location": place})),
        1 => desk.add(json!({"keep": true, "title": word, "count": count})),
        2 => desk.add(json!({"number": format!("x{count}"), "keyed": true, "lot": lot})),
        3 => desk.ask(&entry, json!({"item": word, "note": word})),
        4 => desk.ask(&entry, json!({"copies": 1, "qualifier": word, "location": place})),
        5 => desk.ask(&entry, json!({"removed": true})),
        6 => desk.ask(&title, json!({"words": {"composer": word, "year": "1900"}})),
        7 => desk.ask(&title, json!({"add_number": "9780306406157"})),
        8 => desk.ask(&title, json!({"remove_number": number})),
        9 => desk.ask(&title, json!({"join": other["title_id"]})),
        10 => desk.ask("PATCH /api/copies", json!({"count": desk.get("copies")[0], "batch": word})),
        11 => desk.use_list("order", list),
        12 => desk.use_list("copies", list),
        13 => desk.use_list(["titles", "holdings"][random.usize(..2)], list),
        14 => desk.ask(&line, json!({"quantity": count + 5, "cancelled": random.bool()})),
        15 => desk.ask(&line, json!({"arrived": [word, place]})),
        16 => desk.ask("PATCH /api/orders/1", json!({"closed": random.bool()})),
        17 => desk.ask("POST /api/sendings", json!({"copies": desk.get("sendings")["copies"]})),
        18 => desk.ask("PUT /api/settings", json!({"library": word})),
        19 => desk.ask("POST /api/stock", json!(place)),
        20 => desk.ask("POST /api/stock/finds", json!({"number": number, "token": word})),
        _ => desk.request(
            ["PUT /api/stock/correction", "DELETE /api/stock"][random.usize(..2)],
            "",
            b"",
        ),
    }
}

#[test]
fn the_log_is_as_before_once_a_change_is_undone() {
    let mut undone = BTreeSet::new();
    for seed in 0..4 {
        let (mut random, folder) = (Rng::with_seed(seed), Folder::new());
        let desk = Desk::start(&folder, "");
        desk.use_list("order", format!("ISMN,Qty\n{A},9\n"));
        let (mut history, step) = (Vec::new(), || desk.get("overview")["last_step"].take());
        for _ in 0..90 {
            let (kind, before, last) = (random.usize(..KINDS), content(&folder), step());
            let reply = change(&desk, kind, &mut random);
            assert!(reply.status < 500, "seed {seed}, kind {kind}: {}", reply.body);
            if step() != last {
                history.push((kind, before));
            }
        }
        for (kind, before) in history.into_iter().rev() {
            desk.undo();
            let after = content(&folder);
            let changed = Vec::from_iter(before.symmetric_difference(&after));
            assert!(changed.is_empty(), "seed {seed}, kind {kind}: {changed:#?}");
            undone.insert(kind);
        }
    }
    assert_eq!(undone.len(), KINDS);
}

#[test]
fn each_earlier_list_of_holdings_comes_back() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    for number in [A, B, "979-0-060-11561-5"] {
        desk.use_list("holdings", number);
    }
    (0..2).for_each(|_| desk.undo());
    let owned = |number| desk.get(&format!("titles?search={number}"))["owned"].take();
    assert_eq!([A, B].map(owned), [true, false]);
}
