//! Messages on standard error, and the ways in which the command can fail.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::bmb::Fault;
use crate::formats::FileError;
use crate::text::one_line;

pub(super) enum Failure {
    Input(String),
    /// Bad input that has been reported already.
    Reported,
    Usage(String),
    /// Standard output could not be written.
    Output(io::Error),
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            // The reader has had all that it wants.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => (0, None),
            Self::Output(error) => (1, Some(format!("cannot write to standard output: {error}"))),
            Self::Input(message) => (1, Some(message)),
            Self::Reported => (1, None),
            Self::Usage(message) => (2, Some(message)),
        };
        if let Some(message) = message {
            say(format_args!("error: {message}"));
        }
        ExitCode::from(status)
    }

    pub fn in_program(path: &Path, text: &str, fault: &Fault) -> Self {
        point_at(Level::ERROR, &shown(path), text, fault);
        Self::Reported
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// A message that nobody can receive is no reason to stop.
pub(super) fn say(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub(super) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

pub(super) fn shown(path: &Path) -> String {
    one_line(&path.to_string_lossy())
}

/// Shows the line of `text` that `fault` is on, with the place underlined.
pub(super) fn point_at(level: Level, origin: &str, text: &str, fault: &Fault) {
    /// A longer line was not written for people, and is slow to lay out.
    const LONGEST_LINE: usize = 4096;
    let Range { start, end } = fault.span;
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length);
    let title = level.primary_title(&fault.message);
    let group = if line_end - line_start <= LONGEST_LINE {
        let place =
            AnnotationKind::Primary.span(start - line_start..end.min(line_end) - line_start);
        let snippet = Snippet::source(&text[line_start..line_end]).line_start(fault.line);
        title.element(snippet.path(origin).annotation(place))
    } else {
        let place = annotate_snippets::Origin::path(origin).line(fault.line);
        title.element(place.char_column(fault.column))
    };
    let in_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    say(if in_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]));
}
