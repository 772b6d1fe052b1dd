//! Which channel each voice goes out on. Notes and controllers both ask here, and nothing allocates.

use serde::{Deserialize, Serialize};

use super::Phrase;
use super::rules::voices_of;
use crate::midi::Channel;
use crate::settings::{Channels, Settings};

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
    split: Channels,
    solo: Option<usize>,
}

impl Routing {
    pub fn of(settings: &Settings) -> Self {
        Self {
            first: settings.channel,
            split: settings.channels,
            solo: settings.solo_voice.index(),
        }
    }

    /// The channels that notes may go out on, and so those that controllers go to. A phrase may
    /// have more voices than the settings give, from a lock or a program.
    pub fn channels(
        settings: &Settings,
        phrase: Option<&Phrase>,
    ) -> impl Iterator<Item = Channel> + use<> {
        let voices = voices_of(settings).max(phrase.map_or(1, |phrase| phrase.voices));
        let routing = Self { solo: None, ..Self::of(settings) };
        routing.route(Voices::first(voices)).map(|(_, channel)| channel)
    }

    pub(super) fn plays(self, voice: usize) -> bool {
        self.solo.is_none_or(|solo| solo == voice)
    }

    /// Each channel that a note of these voices goes out on, with the first voice that plays there.
    pub(super) fn route(self, voices: Voices) -> impl Iterator<Item = (usize, Channel)> {
        let (most, spacing) = match self.split {
            Channels::Merged => (1, 0),
            Channels::PerVoice => (Voices::MAX, 1),
        };
        let played = voices.iter().filter(move |&voice| self.plays(voice)).take(most);
        played.map(move |voice| (voice, Channel::from_index(self.first.index() + voice * spacing)))
    }
}
