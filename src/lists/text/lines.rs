//! Bytes to numbered lines, whatever the encoding and the line ends.

use crate::lists::error::{ListError, MAX_LINE_BYTES};
use crate::messages::message;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

pub(super) struct Line {
    pub line: u64,
    pub text: String,
}

pub(super) struct Lines<R> {
    reader: BufReader<DecodeReaderBytes<BufReader<R>, Vec<u8>>>,
    /// Lines that were read ahead and put back.
    ahead: VecDeque<Line>,
    count: u64,
    after_return: bool,
    pub has_guessed_letters: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(reader: R) -> Result<Self, ListError> {
        let mut reader = BufReader::new(reader);
        let head = reader.fill_buf()?;
        let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let encoding = match head {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(message!("list.is_utf32").into());
            }
            [b'%', b'P', b'D', b'F', ..] => {
                return Err(message!("list.is_pdf").into());
            }
            // A byte-order mark speaks for itself.
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => None,
            _ if zeros(1) > head.len() / 4 && zeros(0) <= head.len() / 32 => Some(UTF_16LE),
            _ if zeros(0) > head.len() / 4 && zeros(1) <= head.len() / 32 => Some(UTF_16BE),
            _ if zeros(0) + zeros(1) > 1 + head.len() / 1000 => {
                return Err(message!("list.is_binary").into());
            }
            _ => None,
        };
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding(encoding).utf8_passthru(true).strip_bom(true);
        let reader = BufReader::with_capacity(1 << 16, decoder.build(reader));
        Ok(Self {
            reader,
            ahead: VecDeque::new(),
            count: 0,
            after_return: false,
            has_guessed_letters: false,
        })
    }

    pub fn is_drained(&self) -> bool {
        self.ahead.is_empty() && self.reader.buffer().len() <= usize::from(self.after_return)
    }

    /// Puts lines back, to be read again in the order given.
    pub fn unread(&mut self, lines: impl DoubleEndedIterator<Item = Line>) {
        lines.rev().for_each(|line| self.ahead.push_front(line));
    }

    pub fn next(&mut self) -> Result<Option<Line>, ListError> {
        if let Some(line) = self.ahead.pop_front() {
            return Ok(Some(line));
        }
        let mut bytes = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.reader.consume(1);
                continue;
            }
            if buffer.is_empty() && bytes.is_empty() {
                return Ok(None);
            }
            let (end, available) = (memchr::memchr2(b'\n', b'\r', buffer), buffer.len());
            bytes.extend_from_slice(&buffer[..end.unwrap_or(available)]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.reader.consume(end.map_or(available, |end| end + 1));
            if bytes.len() > MAX_LINE_BYTES {
                return Err(message!("list.long_line", line = self.count + 1).into());
            }
            if end.is_some() || available == 0 {
                break;
            }
        }
        self.count += 1;
        // Digits are the same in every code page, so a wrong guess cannot change a number.
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            self.has_guessed_letters = true;
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into()
        });
        Ok(Some(Line { line: self.count, text }))
    }
}
