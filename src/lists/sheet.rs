//! A file's sheets, and the tables in each.

use super::error::{ListError, Question};
use super::header;
use super::layout::Layout;
use super::row::Row;
use super::text::Text;
use super::words::{Detail, Heading};
use super::workbook;
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

/// A layout is told from this many rows, or from more until one has a number.
const SAMPLE_ROWS: usize = 500;
const MAX_SAMPLE_CELLS: usize = 400_000;

/// What a list is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Check,
    /// Someone is typing the lines, so they are taken one by one as they come.
    Typing,
    /// A table of titles will do, where there are no numbers.
    Order,
    /// Every number in a row counts.
    Holdings,
}

pub(crate) struct List<'a> {
    pub sheets: Vec<Sheet<'a>>,
    /// What the user must be told of hidden sheets and rows.
    pub notes: Vec<String>,
}

enum Rows<'a> {
    Text(Box<Text<'a>>),
    Grid(std::vec::IntoIter<Row>),
}

/// A text is one sheet, without a name.
pub(crate) struct Sheet<'a> {
    pub name: Option<String>,
    /// Whether the file has others, so that this one may be without numbers.
    has_others: bool,
    purpose: Purpose,
    hidden_columns: Vec<usize>,
    column: Option<String>,
    rows: Rows<'a>,
    ahead: VecDeque<Row>,
    /// The line on which the latest table starts.
    start: Option<u64>,
}

impl<'a> List<'a> {
    /// `column` is the user's choice for the numbers.
    pub fn open(
        reader: impl Read + 'a,
        column: Option<&str>,
        purpose: Purpose,
    ) -> Result<Self, ListError> {
        let mut reader = BufReader::with_capacity(1 << 16, reader);
        let sheet = |name, has_others, rows| Sheet {
            name,
            has_others,
            purpose,
            hidden_columns: Vec::new(),
            column: column.map(String::from),
            rows,
            ahead: VecDeque::new(),
            start: None,
        };
        if !workbook::is_workbook(reader.fill_buf()?) {
            let text = Text::open(Box::new(reader), column.is_some(), purpose == Purpose::Typing)?;
            return Ok(Self {
                sheets: vec![sheet(None, false, Rows::Text(text.into()))],
                notes: Vec::new(),
            });
        }
        let workbook::Workbook { sheets, notes } = workbook::read(reader)?;
        let has_others = sheets.len() > 1;
        let named = |workbook::Sheet { name, rows, hidden_columns }| Sheet {
            hidden_columns,
            ..sheet(Some(name), has_others, Rows::Grid(rows.into_iter()))
        };
        Ok(Self { sheets: sheets.into_iter().map(named).collect(), notes })
    }
}

impl Sheet<'_> {
    /// What goes before a message about it.
    pub fn prefix(&self) -> String {
        self.name.as_ref().map(|name| format!("sheet {name}, ")).unwrap_or_default()
    }

    /// Names the sheet in an error.
    pub fn blame(&self, error: ListError) -> ListError {
        match &self.name {
            Some(name) => ListError::InSheet(name.clone(), error.into()),
            None => error,
        }
    }

    /// Whether the next row may be long in coming, so that results should be shown now.
    pub fn is_drained(&self) -> bool {
        self.ahead.is_empty() && matches!(&self.rows, Rows::Text(text) if text.is_drained())
    }

    /// Whether letters beyond ASCII have been read in a code page that is only a guess.
    pub fn has_guessed_letters(&self) -> bool {
        matches!(&self.rows, Rows::Text(text) if text.has_guessed_letters())
    }

    fn read(&mut self) -> Result<Option<Row>, ListError> {
        loop {
            let row = match (self.ahead.pop_front(), &mut self.rows) {
                (Some(row), _) => Some(row),
                (None, Rows::Text(text)) => text.next()?,
                (None, Rows::Grid(rows)) => rows.next(),
            };
            if row.as_ref().is_none_or(|row| row.filled().next().is_some()) {
                return Ok(row);
            }
        }
    }

    /// The layout of the next table. A workbook's sheet without numbers has none.
    pub fn next_table(&mut self) -> Result<Option<Layout>, ListError> {
        let is_first = self.start.replace(0).is_none();
        if matches!(&self.rows, Rows::Text(text) if text.is_bare) {
            return Ok(is_first.then(Layout::bare));
        }
        let (mut sample, mut cells, mut has_number) = (Vec::<Row>::new(), 0, false);
        while cells < MAX_SAMPLE_CELLS
            && (sample.len() < SAMPLE_ROWS || !has_number)
            && let Some(row) = self.read()?
        {
            if has_number && header::is_header(&row) {
                self.ahead.push_front(row);
                break;
            }
            has_number = has_number || header::first_number(std::slice::from_ref(&row)).is_some();
            cells += row.cells.len();
            sample.push(row);
        }
        let Some(first) = sample.first() else { return Ok(None) };
        self.start = Some(first.line);
        let is_bystander = self.has_others && !has_number && is_first;
        let mut layout = match Layout::of(&mut sample, self.column.as_deref(), self.purpose) {
            Err(_) if is_bystander => return Ok(None),
            layout => layout?,
        };
        let has_references = layout.meanings.contains(&Heading::Reference)
            && layout.meanings.iter().any(|meaning| meaning.is_quantity());
        if is_bystander && !has_references && !layout.meanings.iter().any(|meaning| meaning.is_number()) {
            return Ok(None);
        }
        let has_titles = self.purpose == Purpose::Order
            && layout.meanings.contains(&Heading::Title)
            && (layout.meanings.iter().any(|meaning| meaning.is_quantity())
                || layout.detail(Detail::Composer).is_some());
        if layout.numbers.is_empty() && (has_number || !(has_references || has_titles)) {
            return Err(layout.undecided(Question::Numbers, "no column seems to hold ISMNs"));
        }
        let too_long = sample.iter().filter(|row| row.cells.len() > layout.names.len()).count();
        let is_split =
            matches!(&self.rows, Rows::Text(text) if matches!(text.delimiter, Some(',' | ';')));
        layout.hidden.clone_from(&self.hidden_columns);
        layout.can_slip = is_split
            && !layout.names.is_empty()
            && (2 * too_long <= sample.len() || sample.len() == 1);
        sample.into_iter().rev().for_each(|row| self.ahead.push_front(row));
        Ok(Some(layout))
    }

    /// The next row of a table that is not blank. Another header ends the table.
    pub fn next_row(&mut self, layout: &Layout) -> Result<Option<Row>, ListError> {
        while let Some(row) = self.read()? {
            if layout.header.iter().any(|header| header.filled().eq(row.filled())) {
                continue;
            }
            // A table that ended at its own first row would start there again for ever.
            let may_be_header = Some(row.line) != self.start
                && layout.labels.len() > 1
                && layout.ismn_column(&row).is_none();
            if may_be_header && header::is_header(&row) {
                self.ahead.push_front(row);
                break;
            }
            return Ok(Some(row));
        }
        Ok(None)
    }
}
