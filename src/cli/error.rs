//! What the command itself refuses, as opposed to the layers below it.

use crate::capture::{Seed, SeedError};
use crate::formats::midi::MidiError;
use crate::formats::{FileError, factory};
use crate::operad;
use crate::phrase::{GrowthError, TooManyGuests};
use crate::text::{excerpt, suggestion};

/// Flags that cannot be carried out together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(super) enum UsageError {
    #[error("--input follow needs a MIDI file to follow")]
    FollowWithoutFile,
    #[error("--vary is for a whole song; with --input hold or keys, --track chooses the seed")]
    VaryWithoutSong,
    #[error("the Custom system needs --rules FILE.bmb")]
    CustomWithoutRules,
    #[error("--rules is the Custom system; leave --system out")]
    RulesWithOtherSystem,
    #[error("this format needs a file; give -o FILE")]
    FormatNeedsFile,
    #[error("--progression-track needs a MIDI file: the seed's, or one given to --progression")]
    TrackWithoutMidi,
    #[error("--chords-from needs a MIDI file with the chords in it")]
    ChordsWithoutFile,
    #[error("--chords-from below-split needs --split, such as --split C3")]
    ChordsWithoutSplit,
    #[error("--chords-from and --split leave no notes for the seed")]
    NothingAboveSplit,
    #[error("'-' reads standard input, but nothing is piped into it")]
    NothingPiped,
    #[error("the seed and the progression cannot both come from standard input")]
    StandardInputTwice,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum GuestError {
    #[error(transparent)]
    TooMany(#[from] TooManyGuests),
    #[error("--guest {0}")]
    File(#[from] FileError<MidiError>),
    #[error("--guest {0}")]
    Crowded(FileError<CrowdedGuest>),
    #[error("--guest-pattern: {0}")]
    Pattern(#[from] SeedError),
}

#[derive(Debug, thiserror::Error)]
#[error("it passes the limit of {} notes", Seed::MAX_NOTES)]
pub(super) struct CrowdedGuest;

/// A value of `--offset` that is no number in range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("an offset is from -1000 to 1000 beats, such as -0.333 or -1/3")]
pub(super) struct BadOffset;

/// A value of `--preset` that is neither a file nor a name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "there is no file or factory preset '{}' ('budwood presets' lists them){}",
    excerpt(.0),
    suggestion(.0, factory::names())
)]
pub(super) struct UnknownPreset(pub String);

/// Why the output cannot go to a path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(super) enum DestinationError {
    #[error("it is a folder; name a file in it")]
    IsFolder,
    #[error("it is an input, and is never overwritten")]
    IsInput,
    #[error(
        "it exists, and only .mid, .wav, .abc, .json and .txt files are replaced; choose another name"
    )]
    OfAnotherKind,
}

/// Why a variation cannot be made or printed.
#[derive(Debug, thiserror::Error)]
pub(super) enum VariationError {
    #[error(transparent)]
    NotGrown(#[from] GrowthError),
    #[error("no whole bar has notes")]
    NoWholeBar,
    #[error("the result would pass the limit of 2 million notes")]
    TooManyNotes,
    #[error("{}", operad::Error::TooLarge)]
    PatternTooLarge,
    #[error(transparent)]
    Json(#[from] serde_json::Error),
}

#[derive(Debug, thiserror::Error)]
#[error("write a bar's number and a chord, such as 4=E7")]
pub(super) struct BadPin;

#[derive(Debug, thiserror::Error)]
pub(super) enum SectionError {
    #[error("--section-at '{0}': write a bar's number and a name, such as 9=Chorus")]
    NoBar(String),
    #[error("--section '{0}': write a name and how to play it, such as Chorus=bolder")]
    NoHow(String),
    #[error(
        "--section: '{0}' is none of as-written, lighter, bolder, boldest, a percent, a shape, reroll, same-as:NAME and preset:NAME"
    )]
    UnknownHow(String),
    #[error(
        "--section: the song has no sections; name some in --progression, or give --section-at"
    )]
    NoSections,
    #[error("--section: there is no '{name}'; the sections are {known}")]
    Unknown { name: String, known: String },
}
