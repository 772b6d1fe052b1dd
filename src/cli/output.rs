//! Where a batch of variations goes, and in which format.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::encode::{Encoding, Loss};
use super::error::{DestinationError, UsageError};
use super::input::InputFile;
use super::report::{Failure, warn};
use super::source::Source;
use super::variation::Topic;
use crate::formats::{FileError, Staged, descriptor, write_whole};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[value(alias = "txt")]
    Pattern,
    #[value(alias = "jsonl")]
    Json,
    #[value(alias = "mid")]
    Midi,
    Abc,
    Wav,
}

impl Format {
    /// `None` for those that are a line of text for each variation.
    fn encoding(self) -> Option<Encoding> {
        match self {
            Self::Pattern | Self::Json => None,
            Self::Midi => Some(Encoding::Midi),
            Self::Abc => Some(Encoding::Abc),
            Self::Wav => Some(Encoding::Wav),
        }
    }

    /// `None` if the file's extension is that of no format.
    fn named_by(path: &Path) -> Option<Self> {
        let Some(extension) = path.extension() else { return Some(Self::Pattern) };
        Self::from_str(&extension.to_string_lossy(), true).ok()
    }

    fn of_file(path: &Path) -> Self {
        Self::named_by(path).unwrap_or_else(|| {
            warn(FileError::new(path, "no format has this extension, so it gets a pattern"));
            Self::Pattern
        })
    }
}

pub(super) struct Destination<'a> {
    /// `None` is standard output.
    path: Option<&'a Path>,
    format: Format,
    count: u32,
}

impl<'a> Destination<'a> {
    pub fn new(
        path: Option<&'a Path>,
        format: Option<Format>,
        count: u32,
    ) -> Result<Self, Failure> {
        let path = path.filter(|&path| path != Path::new("-"));
        let format = format.or_else(|| path.map(Format::of_file)).unwrap_or(Format::Pattern);
        // Opened again by its name, it would lose its place in a file that the shell has opened.
        let path = path.filter(|path| descriptor(path) != Some(1));
        let needs_a_file = match format.encoding() {
            None => false,
            Some(encoding) => {
                count > 1 || (encoding != Encoding::Abc && io::stdout().is_terminal())
            }
        };
        match path {
            None if needs_a_file => Err(UsageError::FormatNeedsFile.into()),
            Some(path) if path.is_dir() => {
                Err(FileError::new(path, DestinationError::IsFolder).into())
            }
            _ => Ok(Self { path, format, count }),
        }
    }

    /// A slip such as `-o song.als` must not cost a project.
    pub fn refuse_to_replace_other_kinds(&self) -> Result<(), FileError<DestinationError>> {
        let holds_something =
            |it: &PathBuf| it.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
        let mut files = (0..self.count).map_while(|index| self.file(index));
        match files.find(|it| Format::named_by(it).is_none() && holds_something(it)) {
            Some(file) => Err(FileError::new(&file, DestinationError::OfAnotherKind)),
            None => Ok(()),
        }
    }

    /// The file of variation `index`, from 0: `take.mid` alone, or `take-01.mid` of twenty.
    fn file(&self, index: u32) -> Option<PathBuf> {
        let path = self.path?;
        if self.count == 1 || self.format.encoding().is_none() {
            return Some(path.to_owned());
        }
        let mut name = OsString::from(path.file_stem().unwrap_or_default());
        name.push(format!("-{:01$}", index + 1, self.count.to_string().len()));
        if let Some(extension) = path.extension() {
            name.push(".");
            name.push(extension);
        }
        Some(path.with_file_name(name))
    }

    pub fn refuse_to_overwrite(&self, input: InputFile) -> Result<(), FileError<DestinationError>> {
        let mut files = (0..self.count).map_while(|index| self.file(index));
        match files.find(|file| input.is_same_as(InputFile::Named(file))) {
            Some(file) => Err(FileError::new(&file, DestinationError::IsInput)),
            None => Ok(()),
        }
    }

    pub fn fill(&self, source: &Source, out: &mut impl Write) -> Result<(), Failure> {
        if self.path.is_some() {
            super::interrupt::watch();
        }
        let file_of_lines = self.path.filter(|_| self.format.encoding().is_none());
        let mut lines = file_of_lines.map(Staged::new).transpose()?;
        let mut progress = Progress::new(self);
        for index in 0..self.count {
            let bytes = self.render(source, index, &mut progress)?;
            match (&mut lines, self.file(index)) {
                (Some(lines), _) => lines.append(&bytes)?,
                (None, Some(file)) => write_whole(&file, &bytes)?,
                (None, None) => out.write_all(&bytes)?,
            }
            progress.bar.inc(1);
        }
        Ok(lines.map_or(Ok(()), Staged::commit)?)
    }

    fn render(
        &self,
        source: &Source,
        index: u32,
        progress: &mut Progress,
    ) -> Result<Vec<u8>, Failure> {
        let variation = source.variation(index)?;
        variation.notices().for_each(|(topic, notice)| progress.warn(topic, notice));
        let mut warn = |loss: Loss| progress.warn(Topic::Format(loss.change), loss);
        if ![Format::Midi, Format::Wav].contains(&self.format) {
            Loss::of(variation.expression(), "move", Loss::ONLY_IN_MIDI)
                .into_iter()
                .for_each(&mut warn);
        }
        let Some(encoding) = self.format.encoding() else {
            let line =
                if self.format == Format::Json { variation.json() } else { variation.pattern() };
            return Ok((line? + "\n").into_bytes());
        };
        Ok(source.encode(&variation, encoding, warn)?)
    }
}

/// A batch's progress bar, which shows only on a terminal, and its warnings, each given once.
struct Progress {
    bar: ProgressBar,
    warned: Vec<Topic>,
}

impl Progress {
    fn new(destination: &Destination) -> Self {
        // A bar would only disturb results that are printed on the terminal.
        let is_watched = destination.path.is_none() && io::stdout().is_terminal();
        let bar = match ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left") {
            Ok(style) if destination.count > 1 && !is_watched => {
                ProgressBar::new(destination.count.into()).with_style(style)
            }
            _ => ProgressBar::hidden(),
        };
        Self { bar: bar.with_finish(ProgressFinish::AndClear), warned: Vec::new() }
    }

    fn warn(&mut self, topic: Topic, warning: impl Display) {
        if !self.warned.contains(&topic) {
            self.bar.suspend(|| warn(warning));
            self.warned.push(topic);
        }
    }
}
