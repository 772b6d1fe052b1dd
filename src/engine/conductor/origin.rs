//! What the phrase's time is counted from. Audio thread.

use crate::engine::ruler::Ruler;
use crate::midi::Key;
use crate::settings::Input;
use crate::time::Ticks;

#[derive(Debug, Clone, Copy)]
pub(super) enum Origin {
    /// The song's start. The player starts, stops and jumps with the song's clock.
    Song,
    /// Input = Keys with no key down. The player is stopped.
    NoKey,
    /// Input = Keys: the moment at which `key` became the newest. The player runs whatever the
    /// song's clock does.
    Key { key: Key, ruler: Ruler },
}

impl Origin {
    /// Before any key is down.
    pub fn of(input: Input) -> Self {
        if input == Input::Keys { Self::NoKey } else { Self::Song }
    }

    /// Counts from `sample`, at the tempo of `song`.
    pub fn from_key(key: Key, sample: u32, mut song: Ruler) -> Self {
        song.place(sample, 0.0);
        Self::Key { key, ruler: song }
    }

    pub fn is_song(self) -> bool {
        matches!(self, Self::Song)
    }

    pub fn key(self) -> Option<Key> {
        match self {
            Self::Key { key, .. } => Some(key),
            Self::Song | Self::NoKey => None,
        }
    }

    /// The ruler that the phrase is played along.
    pub fn ruler(self, song: Ruler) -> Ruler {
        match self {
            Self::Song => song,
            Self::NoKey => song.starting_at(0.0),
            Self::Key { ruler, .. } => ruler,
        }
    }

    /// Whether the phrase starts from its key on this very sample.
    pub fn key_starts_at(self, sample: u32) -> bool {
        matches!(self, Self::Key { ruler, .. } if ruler.horizon(sample) <= Ticks::ZERO)
    }

    pub fn begin_block(&mut self, song: Ruler) {
        if let Self::Key { ruler, .. } = self {
            ruler.take_tempo(song);
        }
    }

    pub fn end_block(&mut self, samples: u32) {
        if let Self::Key { ruler, .. } = self {
            ruler.advance(samples);
        }
    }
}
