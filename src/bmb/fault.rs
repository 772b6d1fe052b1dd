//! What is wrong with a program, and where.

use std::ops::Range;

/// Some bytes of a program's text.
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

/// A fault whose line has not been counted yet.
#[derive(Debug)]
pub(super) struct Trouble {
    place: Place,
    message: String,
    pub ends_the_run: bool,
}

impl Trouble {
    pub fn new(place: Place, message: impl ToString) -> Self {
        Self { place, message: message.to_string(), ends_the_run: false }
    }

    /// Going on after a limit would only pass it again, as slowly as the first time.
    pub fn limit(place: Place, message: impl ToString) -> Self {
        Self { ends_the_run: true, ..Self::new(place, message) }
    }

    pub fn within(self, text: &str) -> Fault {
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
