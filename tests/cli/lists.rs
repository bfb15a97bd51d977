//! Orders as suppliers write them.

use crate::support::{A, Desk, Folder, Run};
use rust_xlsxwriter::{Format, Formula, Workbook};
use serde_json::{Value, json};
use std::io::{Cursor, Write};
use std::sync::LazyLock;

const B: &str = "979-0-2600-0044-5";

fn reconcile(bytes: &[u8], options: &str) -> Run {
    static EMPTY_LOG: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let folder = Folder::new();
        drop(Desk::start(&folder, ""));
        folder.read("log.db")
    });
    let folder = Folder::new();
    folder.write("log.db", &*EMPTY_LOG);
    folder.write("list", bytes);
    folder.ismn(&format!("reconcile --db log.db --order list --format jsonl {options}"))
}

/// The last digits of each line's number, or else its publisher's or its title, with its quantity.
/// Then come the faults, or the question.
fn summary_with(bytes: &[u8], options: &str) -> String {
    let line = |line: &Value| {
        let [ean, own, title] =
            ["ean", "publisher_number", "title"].map(|key| line[key].as_str().unwrap());
        let name = ean.get(10..).unwrap_or(if own.is_empty() { title } else { own });
        format!("{name}*{}", line["ordered"])
    };
    let run = reconcile(bytes, options);
    let faults = run.stderr.lines().filter_map(|line| line.strip_prefix("ismn: list: "));
    let all: Vec<String> = run.objects().iter().map(line).chain(faults.map(String::from)).collect();
    assert_eq!(run.status == 2, all.len() > run.lines().len(), "{run:?}");
    all.join(" ")
}

fn summary(bytes: &[u8]) -> String {
    summary_with(bytes, "")
}

fn table(text: &str) -> String {
    summary(text.replace("<A>", A).replace("<B>", B).as_bytes())
}

#[test]
fn nothing_is_guessed_of_a_quantity() {
    for (text, expected) in [
        ("ISMN;Qty\n<A>;5-\n<B>;４ Ex.", "445*4 line 2: the quantity"),
        ("ISMN;Qty\n<A>;4 packs of ten\n<B>;٤", "445*4 line 2: the quantity"),
        ("ISMN;Ord;Ship\n<A>;3;3\n<B>;40;30", "438*3 445*40"),
        ("ISMN;Bestellt am 03.11.\n<A>;3\n<B>;40", "438*3 445*40"),
        ("ISMN;Title\n<A>;40 x Mozart", "line 2 seems to give a quantity"),
        ("ISMN;Title;Note\n<A>;Mass;40 copies, please", "line 2 seems to give a quantity"),
        ("<A>\nQty: 40\n<B>\nQty: 2", "line 2 seems to give a quantity"),
        ("ISMN;Title\n<A>;12 Stücke\n<B>;Sonata, 2 x 4 hands", "438*1 445*1"),
        ("ISMN;Date ordered\n<A>;2026-03-01\n<B>;03.11.2026", "438*1 445*1"),
        ("ISMN;Lieferung am 03.11.\n<A>;3\n<B>;40", "the quantities may be in column 2"),
        (
            "ISMN;Aa;Bb;Cc;Dd\n<A>;3;3;2,50;7,50\n<B>;40;30;2,00;60,00",
            "the quantities may be in column 2",
        ),
        (
            "ISMN;Qty;Status\n<A>;3;ok\n<B>;40;storniert",
            "438*3 line 3: it is struck out or cancelled",
        ),
        ("ISMN;Qty\n<A>\u{A0};３\n<B>;४०", "438*3 445*40"),
        ("Composer;Title;Qty\nMozart;Requiem;3\nFauré;Requiem;4", "Requiem*3 Requiem*4"),
        ("Order no.;Title;Qty\n77;Air;3\n77;Mass;4", "Air*3 Mass*4"),
        ("Publisher;Plate no.;Qty\nNorth;1001;3\nSouth;1001;4", "1001*3 1001*4"),
        ("Qty;ISMN;Publisher\n3;<A>;\"\n40;<B>;\"", "438*3 445*40"),
        ("By\tISMN\tQty\n\"\t<A>\t3\n\"\t<B>\t40 Satz", "438*3 445*40"),
        ("ISMN;Copies for the year 2027\n<A>;3\n<B>;40", "the quantities may be in column 2"),
        ("ISMN;Title;Where\n<A>;Air;Loft\n<B>;Mass;Loft", "438*1 445*1"),
        ("Title;Qty\nAir;2\nMass;3\nCarols for Choirs;5", "Air*2 Mass*3 Carols for Choirs*5"),
        ("<B> Mozart Requiem, 40 copies\n2 x <A> Haydn, Seasons", "445*40 438*2"),
        ("Composer;ISMN\nHaydn;<A>\nBach;<B>", "438*1 445*1"),
        ("Item no.;ISBN;Qty\n<A>;;3\n;9780306406157;2", "438*3 157*2"),
    ] {
        assert!(table(text).starts_with(expected), "{text}: {}", table(text));
    }
    let rows = "ISMN;Title;Qty\n<A>;Air;9\n;Summertime;2\n;Gesamtausgabe Band 3;1\n\
        ;Port de voix;4\n;P&P;1";
    assert_eq!(table(rows), "438*9 Summertime*2 Gesamtausgabe Band 3*1 Port de voix*4");
}

#[test]
fn quantities_come_from_sums_or_from_names() {
    for text in [
        "ISMN;Titel;bestellt;geliefert;Rückstand\n<A>;Air;3;3;0\n<B>;Messe;40;25;15",
        "ISMN,Qty B/O,QtyShipped,Qty Ordered,Price,Total\n<A>,0,3,3,2.50,7.50\n\
         <B>,15,25,40,2.00,50.00",
        "Title,Page count,ISMN,Supplied\nAir,96,<A>,3\nMass,32,<B>,40",
        "Sor;ISMN;Oldal;Db;Ár;Összesen\n1;<A>;96;3;2,50;7,50\n2;<B>;32;40;1 200,10;48.004,00",
        "Shop Ltd\nTel. 020 7946 0001;;No. 17\n\nISMN;Title;Copies;\n;;wanted;Back order\nPiano\n\
         <A>;Air;3;1\nChoir\n<B>;Mass;40;2",
        "ISMN;\"Menge\n(Stück)\"\n<A>;3 Ex.\n979-0-2600-0045-2;\n<B>;40,00",
        "EAN;Menge\n<A>;3,000\n<B>;40,000",
        "Titel;ISMN;Anzahl\nAir;<A>;3\n\nMenge;Titel;ISMN\n40;Messe;<B>",
        "<A>;3\n<B>;40",
        "Dear shop,\n3 x <A>\nMass op. 5, ISMN <B> (40 copies)",
    ] {
        assert_eq!(table(text), "438*3 445*40", "{text}");
    }
    assert_eq!(
        table("Pos.;ISMN;Seiten;Jahr;Preis\n1;<A>;96;1999;24\n2;<B>;32;2004;5"),
        "438*1 445*1"
    );
}

#[test]
fn what_cannot_be_told_is_asked() {
    for (text, words) in [
        (
            "ISMN;Lehtiä;Tilaus\n<A>;96;3\n<B>;32;40",
            "may be in column 2 \"Lehtiä\" or 3 \"Tilaus\"",
        ),
        ("ISMN;Xyz\n<A>;1\n<B>;2\n979-0-2600-0045-2;3", "may be in column 2"),
        ("ISMN;Tellitud;Shipped\n<A>;3;3\n<B>;40;25", "--quantity NAME"),
        ("ISMN;Rückstand\n<A>;3", "may be in column 2"),
        ("Menge;Text\n3;Air\n;ISMN <A>", "no row with a number has a quantity"),
        ("1   3   <A>   Air", "may or may not give a quantity"),
        ("ISMN score;ISMN parts\n<A>;<B>", "several columns hold ISMNs"),
        ("ISMN,Title,Qty\n<A>,Sonata 1, 2,5\n<B>,Mass,4\n<B>,Mass,1", "more cells than the header"),
        ("<html><table><tr><td><A>", "a web page (HTML)"),
        ("MIME-Version: 1.0\n<A>", "MHTML"),
        ("<?xml version='1.0'?><a><A></a>", "this is XML"),
        ("%PDF-1.4", "a PDF"),
    ] {
        assert!(table(text).contains(words), "{text}: {}", table(text));
    }
    let text = format!("ISMN;Lehtiä;Tilaus\n{A};96;3");
    let with = |name| summary_with(text.as_bytes(), &format!("--quantity {name}"));
    assert_eq!(["tilaus", "2", "none"].map(with), ["438*3", "438*96", "438*1"]);
}

#[test]
fn each_row_gives_its_own_number() {
    let text = "Menge;Verlags-Nr.;Titel;ISMN;ISBN;Bemerkung\n5;NB 7;Lieder;;;Ersatz: <B>\n\
        3;NB 1;Air;<A>;;\n\
                2;;Lehre;;0-306-40615-2;dazu <B>\n1;;Duette;;;\n1;;Versand;;;\n11;;Yhteensä;;;";
    assert_eq!(table(text), "NB 7*5 438*3 157*2 Duette*1");
}

fn xlsx(fill: impl FnOnce(&mut Workbook) -> Result<(), rust_xlsxwriter::XlsxError>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    fill(&mut workbook).unwrap();
    workbook.save_to_buffer().unwrap()
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    zipped(&[("content.xml", &format!("<document><table name='S'>{rows}</table></document>"))])
}

#[test]
fn a_workbook_tells_of_what_is_hidden_and_repeats_what_is_merged() {
    let bytes = xlsx(|workbook| {
        let sheet = workbook.add_worksheet();
        sheet
            .write_row(0, 0, ["ISMN", "Title", "Qty"])?
            .write_row(1, 0, [A, "Violin"])?
            .write_row(2, 0, [B, "Viola"])?;
        sheet.merge_range(1, 2, 2, 2, "5", &Format::new())?.set_row_hidden(2)?;
        sheet
            .merge_range(3, 0, 4, 0, A, &Format::new())?
            .merge_range(3, 2, 4, 2, "1", &Format::new())?
            .write_column(3, 1, ["A long", "title"])?;
        workbook.add_worksheet().set_name("Stock")?.set_hidden(true).write(0, 0, A)?;
        workbook.add_worksheet().write_row(0, 0, ["ISBN", "Qty"])?.write_row(
            1,
            0,
            [9780306406157.0, 2.0],
        )?;
        Ok(())
    });
    assert_eq!(summary(&bytes), "438*6 445*5 157*2");
    let notes = reconcile(&bytes, "").stderr;
    assert!(notes.contains("sheet Stock is hidden") && notes.contains("filtered rows"), "{notes}");
}

#[test]
fn a_formula_needs_its_result() {
    let with = |result: &str| {
        xlsx(|workbook| {
            let sheet = workbook.add_worksheet().write_row(0, 0, ["ISMN", "Qty"])?;
            sheet
                .write(1, 0, A)?
                .write_formula(1, 1, Formula::new("1+2").set_result(result))
                .map(drop)
        })
    };
    assert_eq!(summary(&with("3")), "438*3");
    assert!(summary(&with("")).contains("line 2 has a formula without a stored result"));
    let text = |text: &str| format!("<table-cell><p>{text}</p></table-cell>");
    let rows = format!(
        "<table-row>{}{}</table-row><table-row>{}<table-cell formula='=1+2'/></table-row>",
        text("ISMN"),
        text("Qty"),
        text(A)
    );
    assert!(summary(&ods(&rows)).contains("line 2 has a formula without a stored result"));
}

#[test]
fn repeated_cells_are_refused_before_they_are_made_and_a_stray_one_costs_nothing() {
    let cell = format!("<table-cell number-columns-repeated='1000'><p>{A}</p></table-cell>");
    assert!(
        summary(&ods(&format!("<table-row number-rows-repeated='1000000'>{cell}</table-row>")))
            .contains("it has more than")
    );
    let stray = "<table-row number-rows-repeated='1048000'/><table-row>\
        <table-cell number-columns-repeated='16000'/><table-cell><p>x</p></table-cell></table-row>";
    assert_eq!(
        summary(&ods(&format!(
            "<table-row><table-cell><p>{A}</p></table-cell></table-row>{stray}"
        ))),
        "438*1"
    );
}

#[test]
fn a_hidden_column_yields_to_a_visible_one_and_a_struck_row_is_a_fault() {
    let struck = Format::new().set_font_strikethrough();
    let excel = xlsx(|workbook| {
        workbook.add_worksheet().set_column_hidden(2)?.write(0, 0, "Dear shop")?;
        let sheet = workbook.add_worksheet().set_column_hidden(1)?;
        sheet.write_row(0, 0, ["ISMN", "Ordered", "Qty", "Price"])?;
        sheet.write_row(1, 0, [A, "9", "2"])?.write_with_format(1, 3, "9.90", &struck)?;
        sheet.write_row_with_format(2, 0, [B, "9", "4"], &struck).map(drop)
    });
    let row = |style: &str, cells: [&str; 3]| {
        let cell = |text| format!("<table-cell style-name='{style}'><p>{text}</p></table-cell>");
        format!("<table-row>{}</table-row>", cells.map(cell).concat())
    };
    let open = ods(&format!(
        "<style name='gone'><text-properties text-line-through-style='solid'/></style>
         <table-column/><table-column visibility='collapse'/>{}{}{}",
        row("", ["ISMN", "Ordered", "Qty"]),
        row("", [A, "9", "2"]),
        row("gone", [B, "9", "4"])
    ));
    for read in [summary(&excel), summary(&open)] {
        assert!(
            read.starts_with("438*2 sheet") && read.contains("line 3: it is struck out"),
            "{read}"
        );
    }
}

#[test]
fn sheets_that_may_not_be_one_order_are_asked_about() {
    for (second, problem, sum) in [
        ([["ISMN", "Qty"], [A, "4"]], "several sheets have the same number", "438*7"),
        ([["ISMN", "Title"], [B, "Air"]], "only some sheets have quantities", "438*3 445*1"),
    ] {
        let bytes = xlsx(|workbook| {
            workbook.add_worksheet().write_row_matrix(0, 0, [["ISMN", "Qty"], [A, "3"]])?;
            workbook.add_worksheet().write_row_matrix(0, 0, second).map(drop)
        });
        assert!(summary(&bytes).starts_with(problem), "{}", summary(&bytes));
        assert_eq!(
            ["--sheet sheet1", "--sheet all"].map(|it| summary_with(&bytes, it)),
            ["438*3", sum]
        );
    }
}

#[test]
fn any_of_a_line_s_numbers_meets_it() {
    let (folder, list) = (Folder::new(), format!("ISMN;ISBN;Qty\n{A};0-306-40615-2;2"));
    let desk = Desk::start(&folder, "");
    desk.use_list("order", list.as_bytes());
    assert_eq!(
        [A, "9780306406157"]
            .map(|number| desk.add(json!({ "number": number, "keyed": true })).status),
        [201; 2]
    );
    folder.write("list.csv", list);
    for options in ["", "--order list.csv"] {
        let run = folder.ismn(&format!("reconcile --db log.db --format jsonl {options}"));
        assert_eq!((run.status, run.column("received")), (0, vec!["2".into()]), "{options}");
    }
}

#[test]
fn holdings_come_from_every_column_and_from_marc_but_not_from_cancelled_numbers() {
    const C: &str = "979-0-2600-0045-2";
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    let owned = |bytes: &[u8]| {
        assert_eq!(desk.use_list("holdings", bytes).status, 200);
        [A, B, C].map(|number| desk.add(json!({ "number": number })).body["owned"] == true)
    };
    let table = format!("isbn;024$a;024$z\n{A};{B};{C}\n9780306406157;;");
    assert_eq!(owned(table.as_bytes()), [true, true, false]);
    for format in ["marc", "marcxml", "unimarc"] {
        let file = folder.ismn(&format!("export --db log.db --format {format}")).stdout;
        assert_eq!(owned(file.as_bytes()), [true; 3], "{format}");
        let cancel = |file: String, number: &str| {
            file.replace(&format!("\u{1F}a{number}"), &format!("\u{1F}z{number}"))
                .replace(&format!("\"a\">{number}"), &format!("\"z\">{number}"))
        };
        let file = [B, "9790260000445", "M260000445"].into_iter().fold(file, cancel);
        assert_eq!(owned(file.as_bytes()), [true, false, true], "{format}");
        let cut = desk.use_list("holdings", &file.as_bytes()[..file.len() - 200]).body;
        assert!(cut["error"]["message"].as_str().unwrap().contains("record 3 is cut off"), "{cut}");
    }
}

#[test]
fn a_first_line_with_letters_for_digits_is_no_heading() {
    for first in ["M-26OO-OO43-8", "979-O-26OO-OO43-8", "ISMN M-O6O-ll56l-5"] {
        let run =
            Folder::new().ismn_with("check --format jsonl", format!("{first}\n{A}\n").as_bytes());
        assert_eq!(
            (run.status, run.column("valid")),
            (1, vec!["false".into(), "true".into()]),
            "{first}"
        );
    }
}

#[derive(Clone)]
enum Cell {
    Text(String),
    Number(f64),
}

impl Cell {
    fn of(text: &str) -> Self {
        Self::Text(text.into())
    }

    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(value) => value.to_string(),
        }
    }
}

/// A delivery note with its columns in any order, and the quantities that it asks for.
fn random_table(random: &mut fastrand::Rng) -> (Vec<Vec<Cell>>, Vec<u32>) {
    let mut names = [
        ["ISMN", "EAN"],
        ["Qty", "bestellt"],
        ["Title", "Désignation"],
        ["Price", "Preis"],
        ["Pages", "Jahr"],
        ["Remarks", "Notiz"],
    ]
    .map(|names| Cell::of(names[random.usize(..2)]))
    .to_vec();
    let (mut rows, mut quantities) = (Vec::new(), Vec::new());
    for _ in 0..random.usize(1..9) {
        let (ismn, count) =
            (ismn::Ismn::new("2600", random.u32(..10_000)).unwrap(), random.u32(1..60));
        let number = [
            Cell::of(&ismn.to_string()),
            Cell::of(&ismn.legacy()),
            Cell::Number(ismn.ean().as_str().parse().unwrap()),
        ];
        let title = ["Muster, Anna: Air", "Duo; \"easy\"", "A\tB | C & <D>", "Two\nlines"]
            [random.usize(..4)];
        let rest = [
            Cell::Number(count.into()),
            Cell::of(title),
            Cell::Number(f64::from(random.u32(..9000)) / 100.0),
            Cell::Number(random.u32(4..300).into()),
        ];
        rows.push(
            [
                &[number[random.usize(..3)].clone()],
                &rest[..],
                &[Cell::of(["", B][random.usize(..2)])],
            ]
            .concat(),
        );
        quantities.push(count);
    }
    let seed = random.u64(..);
    rows.iter_mut().chain([&mut names]).for_each(|row| fastrand::Rng::with_seed(seed).shuffle(row));
    let letterhead = vec![vec![Cell::of("Music, Ltd; No. 17")]; random.usize(..3)];
    ([letterhead, vec![names], rows].concat(), quantities)
}

#[test]
fn one_table_reads_alike_as_csv_xlsx_and_ods() {
    let mut random = fastrand::Rng::with_seed(22);
    for _ in 0..150 {
        let (rows, quantities) = random_table(&mut random);
        let delimiter = [",", ";", "\t"][random.usize(..3)];
        let quoted = |cell: &Cell| format!("\"{}\"", cell.text().replace('"', "\"\""));
        let csv: String = rows
            .iter()
            .map(|row| row.iter().map(quoted).collect::<Vec<_>>().join(delimiter) + "\r\n")
            .collect();
        let excel = xlsx(|workbook| {
            let sheet = workbook.add_worksheet();
            for ((y, x), cell) in (0..)
                .zip(&rows)
                .flat_map(|(y, row)| (0..).zip(row).map(move |(x, cell)| ((y, x), cell)))
            {
                match cell {
                    Cell::Number(value) => sheet.write(y, x, *value)?,
                    _ => sheet.write(y, x, cell.text())?,
                };
            }
            Ok(())
        });
        let element = |cell: &Cell| match cell {
            Cell::Number(value) => format!("<table-cell value='{value}'/>"),
            _ => format!(
                "<table-cell><p>{}</p></table-cell>",
                quick_xml::escape::escape(cell.text())
            ),
        };
        let open: String = rows
            .iter()
            .map(|row| {
                format!("<table-row>{}</table-row>", row.iter().map(element).collect::<String>())
            })
            .collect();
        let lines = |bytes: Vec<u8>| reconcile(&bytes, "").objects();
        let [first, second, third] = [csv.clone().into_bytes(), excel, ods(&open)].map(lines);
        assert_eq!(
            Vec::from_iter(first.iter().map(|line| line["ordered"].clone())),
            quantities,
            "{csv}"
        );
        assert_eq!((&first, &first), (&second, &third), "{csv}");
    }
}

#[test]
fn a_table_whose_first_row_is_half_a_header_ends() {
    let text = "Signatur;Komponist;ISMISMN;Titel;Ms u3;Muster, Anna;979ster, \
        Anna;979l_nbr-0-2600-0044-5s 4;Muster, Anna;;\r\n>";
    let run = reconcile(text.as_bytes(), "--column 2");
    assert_eq!((run.status, run.lines().len()), (2, 0));
}

#[test]
fn a_guessed_code_page_is_mentioned() {
    let is_mentioned = |title: &[u8]| {
        let text = [b"ISMN;Titel\n979-0-2600-0043-8;", title].concat();
        reconcile(&text, "").with_status(1).stderr.contains("not in UTF-8")
    };
    assert_eq!([is_mentioned("Písně".as_bytes()), is_mentioned(b"P\xEDsn\xEC")], [false, true]);
}
