//! Messages on standard error, and the ways in which the command can fail.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::encode::EncodeError;
use super::error::{
    DestinationError, GuestError, SectionError, UnknownPreset, UsageError, VariationError,
};
use crate::bmb::Fault;
use crate::capture::SeedError;
use crate::formats::midi::MidiError;
use crate::formats::{FileError, PresetError};
use crate::harmony::ProgressionError;
use crate::operad;
use crate::phrase::FigureError;
use crate::text::{excerpt, shown_path};

/// Why the command ends without its result.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Usage(#[from] UsageError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Midi(#[from] FileError<MidiError>),
    #[error(transparent)]
    Preset(#[from] FileError<PresetError>),
    #[error(transparent)]
    UnknownPreset(#[from] UnknownPreset),
    #[error(transparent)]
    Destination(#[from] FileError<DestinationError>),
    #[error("{origin}: {cause}")]
    Progression { origin: String, cause: ProgressionError },
    #[error(transparent)]
    Guest(#[from] GuestError),
    #[error(transparent)]
    Section(#[from] SectionError),
    #[error("--figure: {0}")]
    Figure(#[from] FigureError),
    #[error("--pattern: {0}")]
    Pattern(SeedError),
    #[error(transparent)]
    Variation(#[from] VariationError),
    #[error(transparent)]
    Encode(#[from] EncodeError),
    /// Each error has been printed already, with its line of the program or the progression.
    #[error("the input has errors")]
    Reported,
    #[error("cannot write to standard output: {0}")]
    Output(#[from] io::Error),
}

impl From<SeedError> for Failure {
    fn from(mut cause: SeedError) -> Self {
        if let SeedError::Notation(operad::Error::Notation { found, .. }) = &mut cause {
            *found = excerpt(found);
        }
        Self::Pattern(cause)
    }
}

impl Failure {
    /// Prints the message, and gives the exit status.
    pub fn report(self) -> ExitCode {
        let status = match &self {
            // A reader such as `head` has closed the pipe, which is no error.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Reported => return ExitCode::from(1),
            Self::Usage(_) => 2,
            _ => 1,
        };
        say(format_args!("error: {self}"));
        ExitCode::from(status)
    }

    pub fn in_program(path: &Path, text: &str, fault: &Fault) -> Self {
        point_at(Level::ERROR, &shown_path(path), text, fault);
        Self::Reported
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(super) fn say(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub(super) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// The parser's own error, with any long argument that it repeats cut short.
pub(super) fn with_short_values(mut error: clap::Error) -> clap::Error {
    use clap::error::{ContextKind, ContextValue};
    for kind in [ContextKind::InvalidValue, ContextKind::InvalidArg, ContextKind::InvalidSubcommand]
    {
        if let Some(ContextValue::String(value)) = error.get(kind)
            && excerpt(value).ends_with('…')
        {
            error.insert(kind, ContextValue::String(excerpt(value)));
            // Its tips repeat the argument too.
            error.remove(ContextKind::Suggested);
        }
    }
    error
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
    if io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none() {
        // The console of Windows prints escape codes as text, unless it is asked to act on them.
        let text = Renderer::styled().render(&[group]) + "\n";
        _ = anstream::AutoStream::always(io::stderr()).write_all(text.as_bytes());
    } else {
        say(Renderer::plain().render(&[group]));
    }
}
