use std::io;

pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// Why a list cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ListError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("this is {0}, not a list; save it as CSV or plain text")]
    NotText(&'static str),
    #[error(
        "this is a spreadsheet or archive that cannot be read ({0}); save it as xlsx, ods or CSV"
    )]
    Workbook(String),
    #[error("line {0} is longer than {MAX_LINE_BYTES} bytes; is this a list?")]
    LongLine(u64),
    #[error(
        "{problem}; choose one with --column NAME or --column NUMBER (the columns are {columns})"
    )]
    Column { problem: String, columns: String },
}
