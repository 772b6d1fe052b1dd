//! Why a MIDI file gives no notes.

use crate::formats::AccessError;
use crate::harmony::ProgressionError;
use crate::midi::Channel;
use crate::text::excerpt;

#[derive(Debug, thiserror::Error)]
pub(crate) enum MidiError {
    #[error(transparent)]
    Access(#[from] AccessError),
    #[error("not a MIDI file: it has no 'MThd' header")]
    NoHeader,
    #[error("the MIDI header is cut short")]
    ShortHeader,
    #[error("the MIDI header has no valid time division ({0:#06x})")]
    BadDivision(u16),
    #[error("there are no notes in bar {0} to pin a chord to")]
    NoBarToPin(i32),
    #[error("the file has no notes")]
    NoNotes,
    /// The reader's first warning is the likely reason.
    #[error("the file has no notes ({warning})")]
    NoReadableNotes { warning: String },
    /// `others` lists the tracks that have notes, and `hint` may suggest one.
    #[error("no track '{}' has notes; they are in {others}{hint}", excerpt(wanted))]
    EmptyTrack { wanted: String, others: String, hint: String },
    #[error("channel {} has no notes; they are on channel {}", wanted.get(), numbers(others))]
    EmptyChannel { wanted: Channel, others: Vec<Channel> },
    #[error("there are no notes after bar {0}")]
    NoNotesAfterBar(i64),
    #[error("the offset moves every note to before the start")]
    AllMovedOut,
    #[error("there are no notes for a seed beside the chords of {tracks}")]
    OnlyChords { tracks: String },
    #[error("drums have no chords to read")]
    ChordsOfDrums,
    #[error("the chords' track has no notes from bar {0} on")]
    NoChordsFromBar(i64),
    #[error(transparent)]
    Chords(#[from] ProgressionError),
    #[error("no whole bar has notes")]
    NoWholeBar,
    #[error(
        "the song passes the limit of 1 million notes or 4 million events; --input hold takes a seed from it"
    )]
    SongTooLong,
    #[error("the song passes the limit of 256 tracks with notes")]
    TooManyTracks,
}

fn numbers(channels: &[Channel]) -> String {
    Vec::from_iter(channels.iter().map(|channel| channel.get().to_string())).join(", ")
}
