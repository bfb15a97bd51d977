use crate::support::{A, B, Desk, Folder, cover, eventually, send};
use serde_json::{Value, json};
use std::sync::Mutex;

#[test]
fn answers_say_what_became_of_a_number() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let outcome = |entry: Value| {
        let reply = desk.add(entry);
        (
            reply.status,
            reply.body["outcome"]
                .as_str()
                .or(reply.body["error"]["kind"].as_str())
                .unwrap()
                .to_owned(),
        )
    };
    assert_eq!(outcome(json!({"number": A})), (201, "new".into()));
    assert_eq!(outcome(json!({"number": "M260000438", "token": "t"})), (201, "duplicate".into()));
    assert_eq!(outcome(json!({"number": A, "token": "t"})), (200, "repeat".into()));
    assert_eq!(outcome(json!({"number": "9780306406157"})), (422, "isbn".into()));
    assert_eq!(outcome(json!({"number": "9790260000437"})), (422, "check_digit".into()));
    assert_eq!(outcome(json!({"number": B, "note": "x".repeat(501)})), (422, "too_long".into()));
    assert_eq!(folder.logged("copies"), ["2", "2"]);
}

#[test]
fn entries_are_searched_amended_removed_and_restored() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    desk.add(json!({"number": A, "batch": "100% Bach"}));
    desk.add(json!({"number": B}));
    let found = |search: &str| -> Value {
        let titles = desk.get(&format!("titles?search={search}"))["titles"].take();
        titles.as_array().unwrap().iter().map(|title| title["numbers"][0].clone()).collect()
    };
    desk.request("PATCH /api/entries/2", "", br#"{"note": "Parts", "location": "Shelf 2"}"#);
    desk.request("PATCH /api/entries/1", "", br#"{"location": "Shelf 1"}"#);
    for (search, expected) in [
        ("", json!([B, A])),
        ("M-2600", json!([A])),
        ("parts", json!([B])),
        ("arts", json!([])),
        ("shelf+2", json!([B])),
        ("%25", json!([A])),
        ("'", json!([])),
    ] {
        assert_eq!(found(search), expected, "{search}");
    }
    desk.request("PATCH /api/entries/2", "", br#"{"removed": true}"#);
    assert_eq!(folder.logged("ismn"), [A]);
    desk.request("PATCH /api/entries/2", "", br#"{"removed": false}"#);
    assert_eq!(folder.logged("note"), ["", "Parts"]);
    assert_eq!(desk.request("PATCH /api/entries/3", "", b"{}").status, 404);
}

#[test]
fn a_dropped_file_counts_once_unless_it_was_removed() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let drop = || {
        desk.request("POST /api/files?name=a.jpg", "", &std::fs::read(cover("back.jpg")).unwrap())
            .body["receipts"][0]["outcome"]
            .take()
    };
    assert_eq!([drop(), drop()], ["new", "repeat"]);
    desk.request("PATCH /api/entries/1", "", br#"{"removed": true}"#);
    assert_eq!(drop(), "new");
    folder.add_cover("b.jpg", "blurred.jpg");
    folder.ismn("scan b.jpg --db log.db");
    assert_eq!(desk.get("titles")["totals"][0], 2);
}

#[test]
fn other_pages_and_large_requests_are_refused() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let body = json!({"number": A}).to_string();
    for (headers, status) in [
        ("Host: other.example", 403),
        ("Host: 127.0.0.1:1", 403),
        ("Origin: http://other.example", 403),
        ("Origin: null", 403),
        ("Sec-Fetch-Site: same-site", 403),
        ("Content-Type: text/plain", 415),
        ("Content-Length: 999999999", 413),
    ] {
        assert_eq!(
            desk.request("POST /api/entries", headers, body.as_bytes()).status,
            status,
            "{headers}"
        );
    }
    assert_eq!(
        desk.request("GET /api/export?format=csv", "Sec-Fetch-Site: cross-site", b"").status,
        403
    );
    assert_eq!(desk.add(json!({"number": A, "padding": " ".repeat(20_000)})).status, 413);
    assert_eq!(folder.logged("ismn"), [""; 0]);
    assert!(
        desk.request("GET /", "", b"").head.contains("content-security-policy: default-src 'none'")
    );
}

#[test]
fn every_refusal_has_a_kind() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    for (headers, body) in [
        ("", "{"),
        ("", r#"{"number": 5}"#),
        ("", r#"{"number": "M260000438", "source": "post"}"#),
        ("Content-Type: text/plain", "{}"),
        ("Content-Length: 999999999", "{}"),
        ("Origin: null", "{}"),
    ] {
        let reply = desk.request("POST /api/entries", headers, body.as_bytes());
        assert!(reply.status >= 400 && reply.body["error"]["kind"].is_string(), "{headers}{body}");
    }
}

#[test]
fn a_second_start_gives_the_running_desk() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let second = folder.ismn("desk --db ./log.db --no-open");
    assert_eq!((second.status, second.lines()), (0, vec![&format!("http://{}/", desk.host)[..]]));
}

#[test]
fn a_busy_log_is_not_a_stopped_program() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let other = rusqlite::Connection::open(folder.path("log.db")).unwrap();
    other.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let reply = desk.request("GET /api/status", "", b"");
    assert_eq!((reply.status, &reply.body["revision"]), (200, &Value::Null));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_is_not_acknowledged() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    std::fs::remove_file(folder.path("log.db")).unwrap();
    let reply = desk.add(json!({"number": A}));
    assert_eq!((reply.status, &reply.body["error"]["kind"]), (500, &json!("log")));
}

#[test]
fn no_acknowledged_entry_is_lost_to_a_kill() {
    let (folder, acknowledged) = (Folder::new(), Mutex::new(Vec::new()));
    for round in 0..12 {
        // Two desks write to the one log, each for two clients.
        let desks = [Desk::start(&folder, ""), Desk::start(&folder, "")];
        let enough = acknowledged.lock().unwrap().len() + 10 + round;
        std::thread::scope(|scope| {
            for client in 0..4 {
                let (host, acknowledged) = (desks[client % 2].host.clone(), &acknowledged);
                scope.spawn(move || {
                    for note in (0..5000).map(|count| format!("{round}-{client}-{count}")) {
                        let body = json!({"number": A, "note": note}).to_string();
                        let Some(reply) = send(&host, "POST /api/entries", "", body.as_bytes())
                        else {
                            break;
                        };
                        assert_eq!(reply.status, 201);
                        acknowledged.lock().unwrap().push(note);
                    }
                });
            }
            eventually(|| (acknowledged.lock().unwrap().len() >= enough).then_some(()));
            drop(desks);
        });
    }
    let kept = folder.logged("note");
    assert_eq!(acknowledged.lock().unwrap().iter().filter(|note| !kept.contains(note)).count(), 0);
    let check: String = rusqlite::Connection::open(folder.path("log.db"))
        .unwrap()
        .query_row("PRAGMA integrity_check", [], |row| row.get(0))
        .unwrap();
    assert_eq!(check, "ok");
}

#[test]
fn other_scores_are_taken_in_only_with_keep() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    for (number, kind) in [("0-306-40615-2", "isbn"), ("803452007838", "prefix")] {
        assert_eq!(desk.add(json!({ "number": number })).body["error"]["kind"], kind);
        assert_eq!(desk.add(json!({ "number": number, "keep": true })).status, 201);
    }
    for refused in [
        json!({ "title": "Duo" }),
        json!({ "keep": true }),
        json!({ "keep": true, "number": "9780306406158" }),
    ] {
        assert_eq!(desk.add(refused).status, 422);
    }
    assert_eq!(desk.add(json!({ "keep": true, "title": "Duo", "item": "B17" })).status, 201);
    assert_eq!(desk.add(json!({ "number": A, "item": "B17" })).status, 422);
    assert_eq!(folder.logged("ean"), ["9780306406157", "0803452007838", ""]);
    assert_eq!(folder.logged("ismn"), ["", "", ""]);
    // A label that has gone to another copy keeps its first from coming back.
    desk.request("PATCH /api/entries/3", "", br#"{"removed":true}"#);
    assert_eq!(desk.add(json!({ "number": A, "item": "B17" })).status, 201);
    assert_eq!(desk.request("PATCH /api/entries/3", "", br#"{"removed":false}"#).status, 422);
}

#[test]
fn a_count_never_chooses_among_labelled_copies_or_wipes_their_notes() {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    desk.add(json!({"number": A, "count": 3}));
    desk.ask("PATCH /api/entries/1", json!({"item": "B1", "note": "torn"}));
    desk.ask("PATCH /api/entries/2", json!({"item": "B2"}));
    let changes = [
        json!({"copies": 2, "removed": true}),
        json!({"copies": 3, "note": "gift"}),
        json!({"copies": 3, "location": "Loft"}),
        json!({"copies": 1, "qualifier": "score"}),
    ];
    assert_eq!(changes.map(|it| desk.ask("PATCH /api/entries/1", it).status), [422, 422, 200, 200]);
    let another = desk.add(json!({"number": A, "location": "Loft"}));
    assert_eq!(another.body["lot"]["count"], 3, "it goes with the two that are no score");
}
