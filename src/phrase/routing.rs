//! Which channel each note goes out on. Notes and controllers both ask here, and nothing allocates.

use serde::{Deserialize, Serialize};

use super::rules::voices_of;
use super::{GrownNote, Kind, Phrase};
use crate::midi::{Channel, PlayedNote};
use crate::score::Sound;
use crate::settings::{Channels, Route, Settings};

/// A set of voices, which count from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Voices(u16);

impl Voices {
    /// One for each MIDI channel.
    pub const MAX: usize = u16::BITS as usize;

    pub fn only(voice: usize) -> Self {
        Self(1 << voice)
    }

    pub fn first(count: usize) -> Self {
        Self(((1_u32 << count) - 1) as u16)
    }

    pub fn contains(self, voice: usize) -> bool {
        self.0 >> voice & 1 == 1
    }

    pub fn lowest(self) -> Option<usize> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as usize)
    }

    /// The number after its highest, or 0.
    pub fn end(self) -> usize {
        (u16::BITS - self.0.leading_zeros()) as usize
    }

    pub fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        let rest = |voices: &Self| Some(Self(voices.0 & voices.0.wrapping_sub(1)));
        std::iter::successors(Some(self), rest).map_while(Self::lowest)
    }
}

impl FromIterator<usize> for Voices {
    fn from_iter<I: IntoIterator<Item = usize>>(voices: I) -> Self {
        Self(voices.into_iter().fold(0, |set, voice| set | 1 << voice))
    }
}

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
        phrase: Option<&Phrase>,
    ) -> impl Iterator<Item = Channel> + use<> {
        let routing = Self::of(settings);
        let count = match routing.sharing {
            Sharing::Merged => 1,
            Sharing::PerVoice => voices_of(settings).max(phrase.map_or(1, |phrase| phrase.voices)),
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

    pub(super) fn plays(self, voice: usize) -> bool {
        self.solo.is_none_or(|solo| solo == voice)
    }

    /// Each channel that `note` goes out on, with the first of its voices that plays there.
    pub(super) fn route(self, note: &GrownNote) -> impl Iterator<Item = (usize, Channel)> + use<> {
        let GrownNote { voices, kind, channel, .. } = *note;
        let most = if self.sharing == Sharing::PerVoice { Voices::MAX } else { 1 };
        let channel_of = move |voice| match (self.sharing, kind) {
            (Sharing::AsPlayed, _) => channel,
            (Sharing::PerVoice, _) => self.after_the_first(voice),
            (Sharing::Merged, _) | (Sharing::ByKind, Kind::Seed | Kind::Ending) => self.first,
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
