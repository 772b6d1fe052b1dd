//! The formats that hold one piece to a file, and what each has to leave out.

use std::fmt;

use crate::formats::{Sheet, abc, midi, wav};
use crate::text::counted;

/// Why a piece does not fit a format. Any piece fits MIDI.
#[derive(Debug, thiserror::Error)]
pub(super) enum EncodeError {
    #[error(transparent)]
    Abc(#[from] abc::TooManyBars),
    #[error(transparent)]
    Wav(#[from] wav::WavError),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Midi,
    Abc,
    Wav,
}

/// What a format cannot hold as it is.
pub(super) struct Loss {
    count: usize,
    thing: &'static str,
    pub change: &'static str,
}

impl Loss {
    pub const NO_CHANNEL: &str = "put on the nearest key: no channel was free to bend";
    pub const ONLY_IN_MIDI: &str = "left out: only a MIDI file holds bends, the wheel and pressure";

    /// `None` if nothing is lost.
    pub fn of(count: usize, thing: &'static str, change: &'static str) -> Option<Self> {
        (count > 0).then_some(Self { count, thing, change })
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", counted(self.count, self.thing), self.change)
    }
}

impl Encoding {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Midi => "mid",
            Self::Abc => "abc",
            Self::Wav => "wav",
        }
    }

    pub fn encode(self, sheet: &Sheet, mut warn: impl FnMut(Loss)) -> Result<Vec<u8>, EncodeError> {
        let mut warn_of =
            |notes, change| Loss::of(notes, "note", change).into_iter().for_each(&mut warn);
        match self {
            Self::Midi => {
                let written = midi::write(sheet);
                warn_of(written.out_of_tune, Loss::NO_CHANNEL);
                Ok(written.bytes)
            }
            Self::Abc => {
                let written = abc::write(sheet)?;
                warn_of(written.out_of_tune, "put on the nearest key in the ABC");
                warn_of(written.moved, "moved to the nearest time that ABC can write");
                Ok(written.text.into_bytes())
            }
            Self::Wav => Ok(wav::write(sheet)?),
        }
    }
}
