//! Look-ups against Zebra, a real SRU server, and against servers that misbehave.

use crate::readers::assert_no_lint;
use crate::support::{A, B, Desk, Folder, Run, Running, eventually};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const TWICE: &str = "979-0-060-11561-5";
const UNKNOWN: &str = "979-0-9016791-7-7";

pub fn record(number: &str, title: &str) -> String {
    let field = |tag, code, text| {
        format!(
            "<datafield tag='{tag}' ind1='2' ind2='1'><subfield code='{code}'>{text}</subfield>\
             </datafield>"
        )
    };
    let fields = [
        field("024", 'a', number),
        field("100", 'a', "Dvořák, Antonín"),
        field("245", 'a', title),
        field("264", 'b', "Hudební nakladatelství"),
    ];
    format!(
        "<record xmlns='http://www.loc.gov/MARC21/slim'>\
         <leader>00000ncm a2200000 c 4500</leader>{}</record>",
        fields.concat()
    )
}

fn start_zebra() -> (Folder, Running, String) {
    let folder = Folder::new();
    for name in ["zebra.cfg", "dom.xml", "index.xsl", "cql.properties", "server.xml", "records.xml"]
    {
        folder.write(name, std::fs::read(format!("tests/system/zebra/{name}")).unwrap());
    }
    let indexed = Run::of(&mut folder.command("zebraidx", "update records.xml"), b"");
    assert_eq!(indexed.status, 0, "{indexed:?}");
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut server = folder.command("zebrasrv", &format!("-T -f server.xml tcp:{address}"));
    let running = Running(server.stderr(Stdio::null()).spawn().unwrap());
    eventually(|| TcpStream::connect(address).ok());
    (folder, running, format!("http://{address}/Default"))
}

/// Waits until a title's look-up has the given outcome. Gives the title, with the reason in the
/// words that the export has for its only copy.
#[track_caller]
pub fn looked_up(desk: &Desk, ismn: &str, outcome: &str) -> Value {
    let entry = || {
        desk.request(&format!("GET /api/titles?search={ismn}"), "", b"").body["titles"][0].take()
    };
    let mut title = eventually(|| Some(entry()).filter(|entry| entry["lookup"] == outcome));
    let mut exported = desk.get(&format!("export?format=jsonl&search={ismn}"));
    title["lookup_detail"] = exported["lookup_detail"].take();
    title
}

#[test]
fn zebra_answers_are_shown_kept_and_exported() {
    let (_files, zebra, address) = start_zebra();
    let folder = Folder::new();
    let desk = Desk::start(&folder, &format!("--catalogue {address} --catalogue-index music.ismn"));
    for number in [A, B, TWICE, UNKNOWN] {
        desk.add(json!({ "number": number }));
    }
    assert_eq!(looked_up(&desk, A, "found")["title"], "Písně");
    assert_eq!(
        looked_up(&desk, B, "found")["title"],
        "Slovanské tance",
        "only its M form is in the catalogue"
    );
    assert_eq!(looked_up(&desk, TWICE, "several")["lookup_detail"], "2 records: Trio; Trio");
    assert_eq!(looked_up(&desk, UNKNOWN, "no_match")["title"], "");
    drop((desk, zebra));
    folder.ismn("export --db log.db --output out.mrc");
    let dump = Run::of(&mut folder.command("yaz-marcdump", "out.mrc"), b"").stdout;
    assert!(
        dump.contains(
            "100 1  $a Dvořák, Antonín\n245 10 $a Písně.\n\
             264  1 $b Hudební nakladatelství, $c 1989\n"
        ),
        "{dump}"
    );
    for options in ["", "--full --library MUS --item-type SCORE"] {
        folder.ismn(&format!("export --db log.db --output out.mrc {options}"));
        assert_no_lint(&folder, "out.mrc");
    }
    let full = Run::of(&mut folder.command("yaz-marcdump", "out.mrc"), b"").stdout;
    assert!(full.contains("035    $a (127.0.0.1)1\n") && !full.contains("ELSEWHERE"), "{full}");
}

#[test]
fn two_volumes_share_one_record_without_its_source_s_holdings() {
    let more = [("024", B), ("852", "ELSEWHERE")].map(|(tag, text)| {
        format!(
            "<datafield tag='{tag}' ind1='2' ind2=' '>\
             <subfield code='a'>{text}</subfield></datafield>"
        )
    });
    let reply =
        answer_with(&record(A, "Sonaty").replace("</record>", &(more.concat() + "</record>")));
    let Scripted { desk, _folder: folder, .. } = scripted(vec![reply; 2]);
    desk.add(json!({ "number": B, "qualifier": "volume 2" }));
    looked_up(&desk, A, "found");
    looked_up(&desk, B, "found");
    folder.ismn("export --db log.db --full --library MUS --item-type SCORE --output out.mrc");
    let dump = Run::of(&mut folder.command("yaz-marcdump", "out.mrc"), b"").stdout;
    let counts = ["\n245 ", "\n952 ", "$3 volume 2", "\n003 ", "\n942 ", "\n852 "]
        .map(|part| dump.matches(part).count());
    assert_eq!(counts, [1, 2, 1, 1, 1, 0], "{dump}");
}

#[test]
fn a_correction_leaves_the_rest_of_the_record() {
    let note = "<datafield tag='500' ind1=' ' ind2=' '><subfield code='a'>For piano.</subfield>\
        </datafield></record>";
    let Scripted { desk, _folder: folder, .. } =
        scripted(vec![answer_with(&record(A, "Sonaty").replace("</record>", note))]);
    looked_up(&desk, A, "found");
    desk.request("PATCH /api/titles/1", "", br#"{"words": {"title": "Sonatas"}}"#);
    desk.request("PATCH /api/entries/1", "", br#"{"location": "Shelf 2"}"#);
    folder.ismn("export --db log.db --full --library MUS --item-type SCORE --output out.mrc");
    let dump = Run::of(&mut folder.command("yaz-marcdump", "out.mrc"), b"").stdout;
    assert!(
        ["$a Sonatas.\n", "$a For piano.", "$o Shelf 2"].iter().all(|text| dump.contains(text)),
        "{dump}"
    );
}

#[test]
fn a_unimarc_record_leaves_whole_only_as_unimarc() {
    let fields = [
        ("013", "9790260000438"),
        ("100", "20200101d2020    m  y0frey0103    ba"),
        ("200", "Mélodies"),
        ("327", "Au bord de l'eau"),
    ];
    let xml = fields.map(|(tag, text)| {
        format!(
            "<datafield tag='{tag}' ind1=' ' ind2=' '>\
             <subfield code='a'>{text}</subfield></datafield>"
        )
    });
    let Scripted { desk, _folder: folder, .. } =
        scripted(vec![answer_with(&format!("<record>{}</record>", xml.concat()))]);
    looked_up(&desk, A, "found");
    desk.add(json!({ "keep": true, "number": "803452007838", "item": "B17" }));
    let dump = |options: &str| {
        let remark =
            folder.ismn(&format!("export --db log.db --full --output out.mrc {options}")).stderr;
        let check = Run::of(&mut folder.command("yaz-marcdump", "-n out.mrc"), b"");
        assert_eq!(check.with_status(0).stdout, "");
        (Run::of(&mut folder.command("yaz-marcdump", "out.mrc"), b"").stdout, remark)
    };
    let (unimarc, _) = dump("--format unimarc --library MUS --item-type SCORE");
    for line in [
        "$a 20200101d2020    m  y0frey50      ba\n",
        "327 ",
        "801  3 $b 127.0.0.1",
        "072  0 $a 803452007838",
        "995    $b MUS $c MUS $f B17",
    ] {
        assert!(unimarc.contains(line) && !unimarc.contains("\n245 "), "{line} in {unimarc}");
    }
    let (marc, remark) = dump("--format marc");
    assert!(
        marc.contains("245 00 $a Mélodies.")
            && marc.contains("024 1  $a 803452007838")
            && !marc.contains("\n200 "),
        "{marc}"
    );
    assert!(remark.contains("1 record is only brief here"));
    assert_no_lint(&folder, "out.mrc");
}

/// Zebra parses CQL with YAZ, and tells a query's bad syntax from an index that it lacks.
#[test]
fn yaz_parses_every_catalogues_query() {
    let (_files, _zebra, address) = start_zebra();
    let presets = ["dnb.num", "pica.ism", "pica.isb", "bib.ismn", "bib.isbn"]
        .map(|index| format!("{address} --catalogue-index {index}"));
    for catalogue in
        ["alma:", "folio:", ""].map(|system| format!("{system}{address}")).iter().chain(&presets)
    {
        let folder = Folder::new();
        let desk = Desk::start(&folder, &format!("--catalogue {catalogue}"));
        desk.add(json!({ "number": A }));
        let entry = looked_up(&desk, A, "diagnostic");
        let detail = entry["lookup_detail"].as_str().unwrap();
        assert!(detail.starts_with("Unsupported"), "{catalogue}: {detail}");
    }
}

#[test]
fn zebras_diagnostic_is_shown() {
    let ((_files, _zebra, address), folder) = (start_zebra(), Folder::new());
    let desk =
        Desk::start(&folder, &format!("--catalogue {address} --catalogue-index music.wrong"));
    desk.add(json!({ "number": A }));
    assert!(
        looked_up(&desk, A, "diagnostic")["lookup_detail"]
            .as_str()
            .unwrap()
            .starts_with("Unsupported index")
    );
}

/// A desk with one entry, whose catalogue gives these replies in turn. An empty one is silence.
pub struct Scripted {
    pub desk: Desk,
    requests: Arc<Mutex<Vec<Instant>>>,
    pub _folder: Folder,
}

pub fn scripted(replies: Vec<String>) -> Scripted {
    let (listener, requests) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Mutex::new(Vec::new())));
    let (address, seen, folder) =
        (listener.local_addr().unwrap(), Arc::clone(&requests), Folder::new());
    std::thread::spawn(move || {
        for (reply, stream) in replies.iter().zip(listener.incoming()) {
            let mut stream = stream.unwrap();
            let mut lines =
                BufReader::new(stream.try_clone().unwrap()).lines().map_while(Result::ok);
            lines.find(String::is_empty);
            seen.lock().unwrap().push(Instant::now());
            stream.write_all(reply.as_bytes()).ok();
            // Until the desk hangs up.
            lines.for_each(drop);
        }
    });
    let desk = Desk::start(&folder, &format!("--catalogue http://{address}/"));
    assert_eq!(desk.add(json!({ "number": A })).status, 201);
    Scripted { desk, requests, _folder: folder }
}

pub fn http(status: &str, body: &str) -> String {
    format!(
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

pub fn answer_with(record: &str) -> String {
    http(
        "200 OK",
        &format!(
            "<searchRetrieveResponse><numberOfRecords>1</numberOfRecords>\
             <recordData>{record}</recordData></searchRetrieveResponse>"
        ),
    )
}

#[test]
fn intake_does_not_wait_for_a_slow_server() {
    let Scripted { desk, requests, _folder } = scripted(vec![String::new()]);
    eventually(|| requests.lock().unwrap().first().copied());
    assert_eq!(desk.add(json!({ "number": B })).body["entry"]["lookup"], "pending");
    assert_eq!(looked_up(&desk, A, "failed")["lookup_detail"], "no answer within 10 seconds");
}

#[test]
fn a_failure_is_tried_again_and_a_429_is_heeded() {
    let replies = vec![
        http("429 Too Many Requests\r\nRetry-After: 7", ""),
        http("500 Oops", ""),
        answer_with(&record(A, "Písně")),
    ];
    let Scripted { desk, requests, _folder } = scripted(replies);
    assert_eq!(
        looked_up(&desk, A, "failed")["lookup_detail"],
        "the catalogue asks for fewer requests"
    );
    assert_eq!(looked_up(&desk, A, "found")["title"], "Písně");
    let requests = requests.lock().unwrap();
    assert!(requests[1] - requests[0] >= Duration::from_secs(7));
}

#[test]
fn a_lying_server_is_not_believed() {
    for (reply, outcome, detail) in [
        (
            answer_with(&record(B, "Another work")),
            "no_match",
            "the catalogue sent only records with other numbers",
        ),
        (http("200 OK", "<html>Welcome</html>"), "failed", "the answer is not an SRU response"),
        (
            http("200 OK", "<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"),
            "failed",
            "the answer is not well-formed XML",
        ),
        (http("200 OK", &"<a>".repeat(49_000)), "failed", "the answer is not well-formed XML"),
        (http("200 OK", &" ".repeat(3 << 20)), "failed", "the answer is too large"),
        (
            http("302 Found\r\nLocation: /elsewhere", ""),
            "failed",
            "the catalogue has moved to /elsewhere",
        ),
    ] {
        let server = scripted(vec![reply]);
        let entry = looked_up(&server.desk, A, outcome);
        assert_eq!((&entry["lookup_detail"], &entry["title"]), (&json!(detail), &json!("")));
    }
}
