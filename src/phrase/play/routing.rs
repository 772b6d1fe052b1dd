//! Which channel each note goes out on. Notes and controllers both ask here, and nothing allocates.

use super::playable::Playable;
use crate::midi::{Channel, PlayedNote};
use crate::phrase::terms::{GrownNote, Kind, Voices};
use crate::score::Sound;
use crate::settings::{Channels, Route, Settings};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Routing {
    first: Channel,
    sharing: Sharing,
    solo: Option<usize>,
}

/// How notes are shared out over channels, counting up from the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Sharing {
    Merged,
    PerVoice,
    /// The seed, then echoes and guests, then ornaments.
    ByKind,
    /// Each note keeps the channel of the note that it grew from.
    AsPlayed,
}

/// The channels that By Kind uses.
const KINDS: usize = 3;

impl Routing {
    pub fn of(settings: &Settings) -> Self {
        let sharing = match (settings.route, settings.channels) {
            (Route::ByKind, _) => Sharing::ByKind,
            (_, Channels::PerVoice) => Sharing::PerVoice,
            (Route::Auto, _) if settings.channel == Channel::FIRST => Sharing::AsPlayed,
            _ => Sharing::Merged,
        };
        Self { first: settings.channel, sharing, solo: settings.solo_voice.index() }
    }

    /// Whether notes that pass through, and controllers, stay on their own channels.
    pub fn keeps_channels(self) -> bool {
        self.sharing == Sharing::AsPlayed
    }

    /// The channels that notes may go out on, and so those that controllers go to. A phrase may
    /// have more voices than the settings give, from a lock or a program.
    pub fn channels(
        settings: &Settings,
        phrase: Option<&Playable>,
    ) -> impl Iterator<Item = Channel> + use<> {
        let routing = Self::of(settings);
        let count = match routing.sharing {
            Sharing::Merged => 1,
            Sharing::PerVoice => {
                settings.voices_in_use().max(phrase.map_or(1, |phrase| phrase.voices))
            }
            Sharing::ByKind => KINDS,
            Sharing::AsPlayed => Voices::MAX,
        };
        (0..count).map(move |later| routing.after_the_first(later))
    }

    /// How a note goes out that is not grown: one that passes through, or a keyswitch.
    pub fn passed(self, note: &PlayedNote) -> Sound {
        let PlayedNote { start, length, key, velocity, channel } = *note;
        let channel = if self.keeps_channels() { channel } else { self.first };
        Sound { start, length, pitch: key.into(), velocity, channel, voice: 0 }
    }

    pub fn plays(self, voice: usize) -> bool {
        self.solo.is_none_or(|solo| solo == voice)
    }

    /// Each channel that `note` goes out on, with the first of its voices that plays there.
    pub fn route(self, note: &GrownNote) -> impl Iterator<Item = (usize, Channel)> + use<> {
        let GrownNote { voices, kind, channel, .. } = *note;
        let most = if self.sharing == Sharing::PerVoice { Voices::MAX } else { 1 };
        let channel_of = move |voice| match (self.sharing, kind) {
            (Sharing::AsPlayed, _) => channel,
            (Sharing::PerVoice, _) => self.after_the_first(voice),
            (Sharing::Merged, _) | (Sharing::ByKind, Kind::Seed | Kind::Follow | Kind::Ending) => {
                self.first
            }
            (Sharing::ByKind, Kind::Echo | Kind::Guest) => self.after_the_first(1),
            (Sharing::ByKind, _) => self.after_the_first(2),
        };
        let played = voices.iter().filter(move |&voice| self.plays(voice)).take(most);
        played.map(move |voice| (voice, channel_of(voice)))
    }

    fn after_the_first(self, channels: usize) -> Channel {
        Channel::from_index(self.first.index() + channels)
    }
}
