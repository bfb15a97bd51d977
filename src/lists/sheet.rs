//! A file's sheets, and the tables in each.

use super::error::{ListError, Question};
use super::header;
use super::layout::Layout;
use super::row::Row;
use super::text::Text;
use super::words::Heading;
use super::workbook;
use crate::messages::{Message, message};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

/// A layout is told from this many rows, or from more until one has a number.
const SAMPLE_ROWS: usize = 500;
const MAX_SAMPLE_CELLS: usize = 400_000;

/// What a list is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Purpose {
    #[serde(skip)]
    Check,
    /// Someone is typing the lines, so they are taken one by one as they come.
    #[serde(skip)]
    Typing,
    #[default]
    Order,
    /// Copies that have come from a supplier, whose other columns say nothing of the scores.
    Delivery,
    /// Copies that the library has.
    Copies,
    /// Words for scores that may come, such as a price list.
    Titles,
    /// What a catalogue owns. Only its numbers count, and every one of them.
    Holdings,
}

impl Purpose {
    /// Whether more than one column is read.
    pub(super) fn has_roles(self) -> bool {
        !matches!(self, Self::Check | Self::Typing)
    }

    pub fn has_quantities(self) -> bool {
        matches!(self, Self::Order | Self::Delivery | Self::Copies)
    }
}

/// What the user has said that helps to find a table.
#[derive(Clone, Default)]
pub(super) struct Hints {
    /// The column of numbers, and the heading of any other.
    pub column: Option<String>,
    pub heading: Option<String>,
    pub has_no_header: bool,
}

pub(crate) struct List<'a> {
    pub sheets: Vec<Sheet<'a>>,
    /// What the user must be told of hidden sheets and rows.
    pub notes: Vec<Message>,
}

enum Rows<'a> {
    Text(Box<Text<'a>>),
    Grid(std::vec::IntoIter<Row>),
}

/// A text is one sheet, without a name.
pub(crate) struct Sheet<'a> {
    pub name: Option<String>,
    /// Whether the file has others, so that this one may be without numbers.
    pub(super) has_others: bool,
    purpose: Purpose,
    hidden_columns: Vec<usize>,
    hints: Hints,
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
        Self::with(reader, &Hints { column: column.map(String::from), ..Hints::default() }, purpose)
    }

    pub(super) fn with(
        reader: impl Read + 'a,
        hints: &Hints,
        purpose: Purpose,
    ) -> Result<Self, ListError> {
        let mut reader = BufReader::with_capacity(1 << 16, reader);
        let sheet = |name, has_others, rows| Sheet {
            name,
            has_others,
            purpose,
            hidden_columns: Vec::new(),
            hints: hints.clone(),
            rows,
            ahead: VecDeque::new(),
            start: None,
        };
        if !workbook::is_workbook(reader.fill_buf()?) {
            let has_columns = hints.column.is_some() || hints.heading.is_some();
            let text = Text::open(Box::new(reader), has_columns, purpose == Purpose::Typing)?;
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
        let mut layout = match Layout::of(&mut sample, &self.hints, self.purpose) {
            Err(_) if is_bystander => return Ok(None),
            layout => layout?,
        };
        let has_references = layout.meanings.contains(&Heading::Reference)
            && layout.meanings.iter().any(|meaning| meaning.is_quantity());
        let is_wanted = |name: &String| {
            self.hints.heading.as_ref().is_some_and(|wanted| header::is_called(name, wanted))
        };
        let has_titles = matches!(self.purpose, Purpose::Copies | Purpose::Titles)
            && layout.meanings.contains(&Heading::Title);
        let is_list = has_references
            || has_titles
            || layout.meanings.iter().any(|meaning| meaning.is_number())
            || layout.names.iter().any(is_wanted);
        if is_bystander && !is_list {
            return Ok(None);
        }
        if layout.numbers.is_empty() {
            let question = layout.undecided(Question::Numbers, message!("list.no_ismn_column"));
            if !self.purpose.has_roles() && (has_number || !has_references) {
                return Err(question);
            } else if has_number {
                layout.question.get_or_insert(question);
            }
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
