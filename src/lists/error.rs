use crate::messages::{Message, message};
use std::io;

pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// Why a list cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ListError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Refused(#[from] Message),
    /// The user has to choose a column or a sheet.
    #[error("{problem}; choose one with {} are {})", .of.flags(), numbered(.choices))]
    Undecided { of: Question, problem: Message, choices: Vec<String> },
    #[error("sheet {0}: {1}")]
    InSheet(String, Box<Self>),
}

impl ListError {
    pub fn no_numbers() -> Self {
        message!("list.no_numbers").into()
    }

    pub(super) fn uncomputed(line: u64) -> Self {
        message!("list.uncomputed", line = line).into()
    }

    /// For a page, which has no flags.
    pub fn message(&self) -> Message {
        match self {
            Self::Io(error) => Message::verbatim(error),
            Self::Refused(message) | Self::Undecided { problem: message, .. } => message.clone(),
            Self::InSheet(name, error) => {
                message!("list.in_sheet", sheet = name, text = error.message())
            }
        }
    }
}

/// What is in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Numbers,
    Quantities,
    /// Which column names the scores, or which one the user meant.
    Names,
    Sheets,
}

impl Question {
    fn flags(self) -> &'static str {
        match self {
            Self::Numbers => "--column NAME or --column NUMBER (the columns",
            Self::Names => "--map NAME=title, or --column NAME if it has numbers (the columns",
            Self::Sheets => "--sheet NAME, or give --sheet all to add them up (the sheets",
            Self::Quantities => {
                "--map NAME=quantity or --quantity NAME, \
                 or give --quantity none for one copy each (the columns"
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
