//! What is wrong with a program, and where.

use std::ops::Range;

/// A range of bytes in a program's text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place {
    pub start: usize,
    pub end: usize,
}

impl Place {
    pub(super) fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }
}

/// A syntax error or a run-time error.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub(crate) struct Fault {
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// In bytes.
    pub span: Range<usize>,
    pub message: String,
}

/// A fault with only its bytes. [`Self::locate`] works out the line and the column.
#[derive(Debug)]
pub(super) struct RawFault {
    place: Place,
    message: String,
    pub ends_the_run: bool,
}

impl RawFault {
    pub fn new(place: Place, message: impl ToString) -> Self {
        Self { place, message: message.to_string(), ends_the_run: false }
    }

    /// A fault that ends the run, since later instructions would be as slow to hit the same limit.
    pub fn limit(place: Place, message: impl ToString) -> Self {
        Self { ends_the_run: true, ..Self::new(place, message) }
    }

    pub fn locate(self, text: &str) -> Fault {
        let before = &text[..self.place.start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Fault {
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: before[line_start..].trim_start_matches('\u{feff}').chars().count() + 1,
            span: self.place.start..self.place.end,
            message: self.message,
        }
    }
}

/// A word of the program in quotes, cut short if it would flood a message.
pub(super) fn quoted(word: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = word.chars().take(LONGEST).collect();
    format!("'{shown}{}'", if shown.len() < word.len() { "…" } else { "" })
}
