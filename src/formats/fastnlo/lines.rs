//! The items of a table, one to a line, with the line's number for messages.
//!
//! No count in the file reserves memory. Lists grow as their items are read, so a corrupt count ends
//! at the first line that does not fit, or at the end of the file.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::error::{Error, Result};

/// The line that stands before each part of a table. A weight could have the same value.
const MARK: &[u8] = b"1234567890";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
const DAMAGED: &str = "the table is damaged at or before this line; fetch it again";

fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes)
}

/// Whether `bytes` begin as a table does.
pub fn is_table(bytes: &[u8]) -> bool {
    without_byte_order_mark(bytes).starts_with(MARK)
}

/// Each method's `what` names the item for a message, as in "the number of bins".
pub struct Lines<'a> {
    file: &'a str,
    rest: &'a [u8],
    /// The number of the line that was read last.
    line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8], file: &'a str) -> Self {
        Self { file, rest: without_byte_order_mark(bytes), line: 0 }
    }

    /// The file and the line that was read last.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }

    pub fn damaged(&self, problem: impl Display) -> Error {
        Error::bad_input(self.place(), problem, DAMAGED)
    }

    /// For what may be a sound table of a kind that is not read.
    pub fn unsupported(&self, problem: impl Display) -> Error {
        let cure = "if the table is whole, convert it with `pineappl import` or a current fastNLO";
        Error::bad_input(self.place(), problem, cure)
    }

    fn next(&mut self, what: &str) -> Result<&'a [u8]> {
        if self.rest.is_empty() {
            let problem = format!("the table ends here, where {what} should follow");
            return Err(Error::bad_input(self.place(), problem, "it is cut off; fetch it again"));
        }
        let end = self.rest.iter().position(|&byte| byte == b'\n');
        let (line, rest) = self.rest.split_at(end.map_or(self.rest.len(), |end| end + 1));
        self.rest = rest;
        self.line += 1;
        Ok(line.trim_ascii())
    }

    fn unexpected(&self, line: &[u8], what: &str) -> Error {
        self.damaged(format_args!(
            "`{:.40}` stands where {what} should",
            String::from_utf8_lossy(line)
        ))
    }

    fn parsed<T: FromStr>(&mut self, what: &str, is_sound: impl Fn(&T) -> bool) -> Result<T> {
        let line = self.next(what)?;
        let value = str::from_utf8(line).ok().and_then(|text| text.parse().ok());
        value.filter(is_sound).ok_or_else(|| self.unexpected(line, what))
    }

    pub fn mark(&mut self) -> Result<()> {
        const WHAT: &str = "the separator 1234567890";
        let line = self.next(WHAT)?;
        if line == MARK { Ok(()) } else { Err(self.unexpected(line, WHAT)) }
    }

    pub fn text(&mut self, what: &str) -> Result<String> {
        Ok(String::from_utf8_lossy(self.next(what)?).into_owned())
    }

    pub fn integer(&mut self, what: &str) -> Result<i32> {
        self.parsed(what, |_| true)
    }

    pub fn integer_in<T>(&mut self, range: RangeInclusive<T>, what: &str) -> Result<T>
    where
        T: FromStr + PartialOrd,
    {
        self.parsed(what, |value| range.contains(value))
    }

    /// The number of items that follow, each of which takes a line.
    pub fn count(&mut self, what: &str) -> Result<usize> {
        let count: usize = self.parsed(what, |_| true)?;
        if count > self.rest.len() {
            return Err(Error::bad_input(
                self.place(),
                format!("{what} is {count}, which is more than the rest of the table holds"),
                "it is cut off or damaged; fetch it again",
            ));
        }
        Ok(count)
    }

    /// A count that must be `expected`.
    pub fn require_count(&mut self, expected: usize, what: &str) -> Result<()> {
        match self.count(what)? {
            count if count == expected => Ok(()),
            count => Err(self.damaged(format_args!("{what} is {count}, but must be {expected}"))),
        }
    }

    /// A finite number.
    pub fn number(&mut self, what: &str) -> Result<f64> {
        self.number_in(f64::MIN..=f64::MAX, what)
    }

    pub fn number_in(&mut self, range: RangeInclusive<f64>, what: &str) -> Result<f64> {
        self.parsed(what, |value| range.contains(value))
    }

    /// A number that may be infinite or undefined, as the statistics of an empty bin are.
    pub fn any_number(&mut self, what: &str) -> Result<f64> {
        self.parsed(what, |_| true)
    }

    pub fn skip_numbers(&mut self, count: usize, what: &str) -> Result<()> {
        (0..count).try_for_each(|_| self.any_number(what).map(drop))
    }

    /// `count` items, each of which must take at least a line.
    pub fn repeat<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..count).map(|_| item(self)).collect()
    }

    /// A count, which `what` names, and then that many items.
    pub fn list<T>(
        &mut self,
        what: &str,
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.count(what)?;
        self.repeat(count, item)
    }

    /// A list of lines of text.
    pub fn texts(&mut self) -> Result<Vec<String>> {
        self.list("a number of lines of text", |lines| lines.text("a line of text"))
    }

    pub fn require_end(&mut self) -> Result<()> {
        while !self.rest.is_empty() {
            if !self.next("nothing")?.is_empty() {
                return Err(self.damaged("the file goes on after the table's end"));
            }
        }
        Ok(())
    }
}
