use std::io;

pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// Why a list cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ListError {
    #[error(transparent)]
    Io(#[from] io::Error),
    /// What the file is, and the way out.
    #[error("this is {0}, not a list; {1}")]
    NotText(&'static str, &'static str),
    #[error(
        "this is a spreadsheet or archive that cannot be read ({0}); save it as xlsx, ods or CSV"
    )]
    Workbook(String),
    #[error("it has more than {0}; split it, or leave out columns")]
    TooLarge(&'static str),
    #[error("line {0} is longer than {MAX_LINE_BYTES} bytes; is this a list?")]
    LongLine(u64),
    #[error(
        "line {0} has a formula without a stored result; open the file in a spreadsheet program and save it again"
    )]
    Uncomputed(u64),
    #[error("there are no numbers in it")]
    NoNumbers,
    #[error("it has no sheet called {0:?}")]
    NoSheet(String),
    /// The user has to choose a column or a sheet.
    #[error("{problem}; choose one with {} are {})", .of.flags(), numbered(.choices))]
    Undecided { of: Question, problem: String, choices: Vec<String> },
    #[error("sheet {0}: {1}")]
    InSheet(String, Box<Self>),
}

/// What is in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Numbers,
    Quantities,
    Sheets,
}

impl Question {
    fn flags(self) -> &'static str {
        match self {
            Self::Numbers => "--column NAME or --column NUMBER (the columns",
            Self::Sheets => "--sheet NAME, or give --sheet all to add them up (the sheets",
            Self::Quantities => {
                "--quantity NAME or --quantity NUMBER, or give --quantity none for one copy each (the columns"
            }
        }
    }
}

/// A column as messages name it.
pub(super) fn column_name(column: usize, names: &[String]) -> String {
    match names.get(column).filter(|name| !name.is_empty()) {
        Some(name) => format!("{} {:?}", column + 1, name.chars().take(30).collect::<String>()),
        None => (column + 1).to_string(),
    }
}

fn numbered(names: &[String]) -> String {
    let all = (0..names.len().min(30)).map(|column| column_name(column, names));
    all.collect::<Vec<_>>().join(", ")
}
