//! Which copies count against an order.

use crate::support::{A, B, Desk, Folder};
use serde_json::{Value, json};

fn missing(desk: &Desk) -> Value {
    desk.get("overview")["orders"][0]["missing"].take()
}

fn with_order(folder: &Folder) -> Desk {
    let desk = Desk::start(folder, "");
    desk.use_list("order", format!("ISMN,Qty\n{A},3\n"));
    desk
}

#[test]
fn a_gift_from_a_list_is_still_owed() {
    let folder = Folder::new();
    let desk = with_order(&folder);
    desk.use_list("copies", format!("ISMN,Qty\n{A},2\n"));
    assert_eq!((folder.logged("id").len(), missing(&desk)), (2, json!(3)));
}

#[test]
fn a_count_after_arrived_is_of_the_copies_that_arrived() {
    let folder = Folder::new();
    let desk = with_order(&folder);
    desk.add(json!({ "number": A }));
    let lot = desk.ask("PATCH /api/lines/1", json!({"arrived": ["", ""]})).body["lot"].take();
    desk.add(json!({"number": "x1", "keyed": true, "lot": lot}));
    assert_eq!((folder.logged("id").len(), missing(&desk)), (2, json!(1)));
}

#[test]
fn a_raised_quantity_takes_no_copies() {
    let folder = Folder::new();
    let desk = with_order(&folder);
    desk.add(json!({"number": A, "count": 5, "order": 0}));
    desk.ask("PATCH /api/lines/1", json!({"quantity": 5}));
    assert_eq!(missing(&desk), 5);
}

#[test]
fn a_wrong_ismn_that_is_ticked_and_corrected_is_no_publisher_s_number() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let wishes =
        json!({"purpose": "order", "name": "list", "quantities": {"1": 1}, "confirmed": true});
    let list = format!("{wishes}\nISMN,Title,Qty\n{B},Air,1\n979-0-2600-0043-7,Trio,1\n");
    desk.request("POST /api/lists", "", list.as_bytes());
    let mut line = desk.get("orders/1")["lines"][1].take();
    line["ean"] = A.into();
    desk.ask("PATCH /api/lines/2", json!({ "names": line }));
    desk.add(json!({ "number": A }));
    assert_eq!([folder.logged("title"), folder.logged("publisher_number")], [["Trio"], [""]]);
}

#[test]
fn both_isbns_in_a_cell_of_holdings_are_owned() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    desk.use_list("holdings", "ISBN,Title\n9780306406157; 9780804429573,Trio\n9780306406157,Duo\n");
    assert_eq!(desk.get("titles?search=9780804429573")["owned"], true);
}
