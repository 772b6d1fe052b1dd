//! `--progression` and `--progression-track`: where the chords come from, and how they are placed.

use std::path::{Path, PathBuf};

use annotate_snippets::Level;
use clap::ValueHint;

use super::error::UsageError;
use super::input::InputFile;
use super::report::{Failure, point_at, say, warn};
use crate::bmb::Fault;
use crate::formats::AccessError;
use crate::formats::midi::{FileChords, MidiError, MidiFile, Selection};
use crate::harmony::{Chord, Progression};
use crate::text::{decode, shortened, shown_path};
use crate::time::{Metre, Span};

#[derive(clap::Args)]
pub(super) struct ChordArgs {
    /// The song's chords: text such as "Am F C G", a song sheet, or a MIDI file with chords or markers. It turns Fit on
    #[arg(long, value_name = "CHORDS|FILE", value_hint = ValueHint::FilePath, help_heading = "Chords")]
    progression: Option<PathBuf>,
    /// Read the chords from a track, by its number or name, and leave it out of the seed. It is a
    /// track of the --progression file, if there is one
    #[arg(long, value_name = "TRACK", help_heading = "Chords")]
    progression_track: Option<String>,
}

/// The file that the seed is taken from.
#[derive(Clone, Copy)]
pub(super) struct SeedFile<'a> {
    pub input: InputFile<'a>,
    pub midi: &'a MidiFile,
    pub selection: Selection<'a>,
}

/// Chords that have been read, and not yet placed.
pub(super) enum GivenChords<'a> {
    Typed(Progression),
    /// All of a MIDI file, which is placed as typed chords are.
    Clip(InputFile<'a>, FileChords),
    /// A track of a file other than the seed's. It may be a loop.
    OtherTrack(InputFile<'a>, FileChords),
    OwnTrack(InputFile<'a>, FileChords),
    /// The markers of the seed's file, which nobody has asked for.
    OwnMarkers(InputFile<'a>, FileChords),
}

impl ChordArgs {
    pub fn are_given(&self) -> bool {
        self.progression.is_some() || self.progression_track.is_some()
    }

    /// `None` if `--progression` is text, or is not given.
    pub fn file(&self) -> Option<InputFile<'_>> {
        self.progression.as_deref().filter(|it| names_a_file(it)).map(InputFile::new)
    }

    /// The track of the seed's file that holds the chords.
    pub fn track_of(&self, seed: InputFile) -> Option<&str> {
        let is_seeds = |file: InputFile| file == seed || file.is_same_as(seed);
        let is_own = self.progression.is_none() || self.file().is_some_and(is_seeds);
        self.progression_track.as_deref().filter(|_| is_own)
    }

    /// `chosen_metre` overrides a clip's own, and `seed_metre` stands in if it has none.
    pub fn read<'a>(
        &'a self,
        seed: Option<SeedFile<'a>>,
        chosen_metre: Option<Metre>,
        seed_metre: Metre,
    ) -> Result<Option<GivenChords<'a>>, Failure> {
        let track = self.progression_track.as_deref();
        let selection = Selection { track, metre: chosen_metre, ..Selection::default() };
        if let Some(seed) = seed.filter(|seed| self.track_of(seed.input).is_some()) {
            let selection = Selection { offset: seed.selection.offset, ..selection };
            let chords = seed.midi.chords(selection);
            let chords = chords.map_err(|cause| seed.input.error(cause))?;
            return Ok(Some(GivenChords::OwnTrack(seed.input, chords)));
        }
        match (self.file(), &self.progression, track) {
            (Some(InputFile::Standard), ..)
                if seed.is_some_and(|seed| seed.input == InputFile::Standard) =>
            {
                Err(UsageError::StandardInputTwice.into())
            }
            (Some(file), ..) => {
                read_file(file, Selection { opening_metre: seed_metre, ..selection }).map(Some)
            }
            (None, _, Some(_)) => Err(UsageError::TrackWithoutMidi.into()),
            (None, Some(text), None) => typed(&text.to_string_lossy(), "--progression").map(Some),
            (None, None, None) => Ok(seed.and_then(|seed| {
                Some(GivenChords::OwnMarkers(seed.input, seed.midi.chords_of_markers(selection)?))
            })),
        }
    }
}

/// A file that is missing is told from chords by its looks: `verse.mid`, `songs/verse`, not `C/E`.
fn names_a_file(value: &Path) -> bool {
    let text = value.to_string_lossy();
    if text == "-" || (value.exists() && !value.is_dir()) {
        return true;
    }
    if ["./", "../", "~/", ".\\", "..\\"].iter().any(|start| text.starts_with(start)) {
        return true;
    }
    if Progression::parse(&text).is_ok() {
        return false;
    }
    let is_word = |word: &str| {
        word.chars().all(char::is_alphanumeric) && Chord::try_from(word.to_owned()).is_err()
    };
    let has_extension = text.rsplit_once('.').is_some_and(|(_, end)| {
        (3..=8).contains(&end.len()) && end.starts_with(char::is_alphabetic) && is_word(end)
    });
    let has_folder = text.split_once(['/', '\\']).is_some_and(|(folder, _)| {
        !text.contains(char::is_whitespace) && Progression::parse(folder).is_err()
    });
    value.is_dir() || has_extension || has_folder
}

fn read_file<'a>(file: InputFile<'a>, selection: Selection) -> Result<GivenChords<'a>, Failure> {
    read_bytes(file, &file.read()?, selection)
}

pub(super) fn read_bytes<'a>(
    file: InputFile<'a>,
    bytes: &[u8],
    selection: Selection,
) -> Result<GivenChords<'a>, Failure> {
    let midi = match MidiFile::parse(bytes) {
        Err(MidiError::NoHeader) if !MidiFile::is_named_as_one(file.name()) => {
            return match selection.track {
                Some(_) => Err(UsageError::TrackWithoutMidi.into()),
                None => {
                    let text =
                        decode(bytes).map_err(|cause| file.error(AccessError::from(cause)))?;
                    typed(&text, &shown_path(file.name()))
                }
            };
        }
        midi => midi.map_err(|cause| file.error(cause))?,
    };
    let chords = midi.chords(selection);
    let chords = chords.map_err(|cause| file.error(cause))?;
    midi.warnings.iter().for_each(|warning| warn(file.error(warning)));
    Ok(match selection.track {
        Some(_) => GivenChords::OtherTrack(file, chords),
        None => GivenChords::Clip(file, chords),
    })
}

/// A mistake is shown in its line.
fn typed(text: &str, origin: &str) -> Result<GivenChords<'static>, Failure> {
    let announce = |chart: &Progression| {
        let notices = chart.notices();
        notices.iter().for_each(|it| say(format_args!("{origin}: {it}")));
        if !notices.is_empty() && !chart.has_numerals() {
            let bars =
                chart.in_bars(Metre::COMMON, &chart.key_of_its_chords()).replace('\n', " || ");
            say(format_args!("{origin}: read as {}", shortened(&bars, 400)));
        }
    };
    Progression::parse(text).inspect(announce).map(GivenChords::Typed).map_err(|cause| {
        let Some(word) = cause.word() else {
            return Failure::Progression { origin: origin.to_owned(), cause };
        };
        let (line, column, span) = (word.line, word.column, word.bytes.clone());
        let fault = Fault { line, column, span, message: cause.to_string() };
        point_at(Level::ERROR, origin, &text.replace('\r', "\n"), &fault);
        Failure::Reported
    })
}

/// The part of the seed's file that the chords are wanted for.
#[derive(Clone, Copy)]
pub(super) enum Placing {
    /// A pattern, which is in no file.
    Written,
    /// A seed, with the number of its first bar.
    Seed(Span, i64),
    /// From the song's start, as Follow counts.
    Song(Span),
}

impl GivenChords<'_> {
    pub fn placed(&self, placing: Placing) -> Result<Progression, Failure> {
        use Placing::{Seed, Song, Written};
        let (file, placed) = match (self, placing) {
            (Self::Typed(progression), _) => return Ok(progression.clone()),
            (Self::OwnMarkers(file, chords), Written) => (file, chords.progression()),
            (Self::OwnMarkers(file, chords), Seed(span, _) | Song(span)) => {
                (file, chords.once_over(span).map(|it| it.as_the_parts_own()))
            }
            (Self::OwnTrack(file, chords), Seed(span, bar)) if span.start >= chords.span.end => {
                return Err(file.error(MidiError::NoChordsFromBar(bar)).into());
            }
            (Self::Clip(file, chords), Seed(..) | Written)
            | (Self::OtherTrack(file, chords) | Self::OwnTrack(file, chords), Written) => {
                (file, chords.progression())
            }
            (Self::Clip(file, chords), Song(span))
            | (Self::OtherTrack(file, chords), Seed(span, _) | Song(span)) => {
                (file, chords.looped_over(span))
            }
            (Self::OwnTrack(file, chords), Seed(span, _) | Song(span)) => {
                (file, chords.once_over(span))
            }
        };
        Ok(placed.map_err(|cause| file.error(MidiError::from(cause)))?)
    }
}
