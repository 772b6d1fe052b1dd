//! A phrase: notes in degrees, and where each came from.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::instrument::Instrument;
use super::leaf::NoteId;
use super::routing::{Routing, Voices};
use super::{Bar, BarPlace, GrowthError, KEYSWITCH, Kind, NotePlace, PhraseChords, PhraseMove};
use crate::capture::Seed;
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::operad::{Degree, Derivation, RuleId, write_voice};
use crate::pitch::RootedScale;
use crate::score::Sound;
use crate::settings::Settings;
use crate::time::{Metre, Span, Ticks};

/// What a [`Recipe`](super::Recipe) grows.
#[derive(Debug, Clone)]
pub struct Phrase {
    /// In order of start. None starts more than a 32nd before zero or, but for its tie, ends after `length`.
    pub(crate) grown: Vec<GrownNote>,
    /// In order of start.
    pub(crate) keyswitches: Vec<PlayedNote>,
    /// In order of time, and within `length`.
    pub(crate) moves: Vec<PhraseMove>,
    pub(crate) grafts: Vec<Graft>,
    pub(crate) length: Ticks,
    pub(crate) step: Ticks,
    pub(crate) metre: Metre,
    pub(crate) key: RootedScale,
    pub(crate) instrument: Instrument,
    /// `None` if nothing was fitted.
    pub(crate) chords: Option<PhraseChords>,
    /// What the Shape gives each bar. Empty unless growth is guided.
    pub(crate) bars: Vec<Bar>,
    /// Where it starts in the song, if it plays only there.
    pub(crate) window: Option<Ticks>,
    /// For each section of guided growth: its place in [`Self::grafts`], and its first bar.
    pub(super) sections: Vec<(u32, BarPlace)>,
    /// It takes in every key of the seed as it was played.
    pub(super) played_keys: RangeInclusive<Key>,
    pub(crate) voices: usize,
    pub(crate) settings: Settings,
    pub(crate) notices: Vec<Notice>,
    pub(super) derivations: Vec<Derivation>,
}

/// A note before Transpose, Gate and the other parameters of playing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct GrownNote {
    /// Its place on the grid.
    pub at: Ticks,
    pub start: Ticks,
    pub end: Ticks,
    /// How much longer it sounds, as a note of the seed that is tied over its end.
    #[serde(skip)]
    pub tie: u32,
    pub degree: Degree,
    /// In semitones.
    pub accidental: i8,
    pub velocity: Velocity,
    /// That of the note that it grew from.
    #[serde(default, skip_serializing_if = "is_the_first")]
    pub channel: Channel,
    pub voices: Voices,
    /// It is a lower note of a chord, and so no part of the pattern.
    #[serde(rename = "rides")]
    pub is_lower: bool,
    /// Fit would move it to another chord. A locked note stays.
    #[serde(skip)]
    pub follows_chords: bool,
    pub kind: Kind,
    /// Its place in [`Phrase::grafts`]. A locked note has none.
    #[serde(skip)]
    pub graft: Option<u32>,
    /// The note of the seed that it grew from, by its place there.
    #[serde(skip)]
    pub(super) source: Option<u16>,
    /// The leaf that it is from, if a hand can graft on that.
    #[serde(skip)]
    pub(super) id: Option<NoteId>,
}

/// A rule of a derivation, and the time that it takes up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Graft {
    /// It may reach past the phrase's end.
    pub span: Span,
    pub kind: Kind,
    /// `None` for the unit, which is what no step at all gives.
    pub rule: Option<RuleId>,
    /// The graft that this one is on. A section has none.
    pub parent: Option<u32>,
    /// The note that it is grafted on, if a hand can remove it.
    pub host: Option<NotePlace>,
}

/// Something that the user should know about a phrase.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Notice {
    CrowdedSeed,
    StepLimit(usize),
    NoteLimit,
    /// The search for grafts was cut short after this many steps.
    EffortLimit(u8),
    /// No step qualified after this many.
    Saturated(u8),
    /// No rule of the mix has both a weight and something to work with.
    NoRules,
    /// The seed has no hit of the piece that Drum names.
    NoSuchDrum,
    /// As `Saturated`, where some notes are meant to stay plain.
    OnlyKeptNotes(u8),
    /// The guest of this number is drums, and the seed is not.
    GuestIsDrums(usize),
    /// The Custom system gave no phrase, for this reason.
    Failed(GrowthError),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (notes, steps) = (Seed::MAX_NOTES, Seed::MAX_STEPS);
        match self {
            Self::CrowdedSeed => write!(
                f,
                "the seed passes the limit of {notes} notes or {steps} steps; the rest are left out"
            ),
            Self::StepLimit(limit) => write!(f, "growth stopped at the limit of {limit} steps"),
            Self::EffortLimit(taken) => write!(
                f,
                "growth stopped at k = {taken}, as more would take too long; try a shorter Length"
            ),
            Self::NoteLimit => write!(
                f,
                "the phrase passes the limit of {} notes; later chords are thinned",
                Phrase::MAX_NOTES
            ),
            Self::Saturated(0) => write!(
                f,
                "no note can take this ornament; try more Spread, a faster Rate, or another chord or rhythm"
            ),
            Self::Saturated(taken) => {
                write!(f, "every note already has its ornament at k = {taken}")
            }
            Self::NoSuchDrum => f.write_str("the seed has no hit of the piece that Drum names"),
            Self::OnlyKeptNotes(taken) => write!(f, "every note already has its ornament at k = {taken}, but for those that Ending, Shape or Fills keep plain"),
            Self::NoRules => f.write_str("no rule with a weight can act: Figure needs a figure, and Steps and Pitch need a tune"),
            Self::GuestIsDrums(number) => {
                write!(f, "guest {number} is a drum part and the seed is not, so it is left out")
            }
            Self::Failed(reason) => reason.fmt(f),
        }
    }
}

/// A note as it is played.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// In quarter notes. A first note that was played early starts just before zero.
    pub start: f64,
    /// In quarter notes.
    pub length: f64,
    /// The nearest MIDI key.
    pub key: u8,
    /// How many cents the pitch is above `key`. It is zero in every scale of twelve steps.
    #[serde(skip_serializing_if = "is_in_tune")]
    pub detune: i8,
    /// From 1 to 127.
    pub velocity: u8,
    /// From 1 to 16.
    pub channel: u8,
    /// From 1. Of voices in unison on one channel, the first.
    pub voice: u8,
    /// The name of the rule that made it.
    pub rule: String,
}

impl Note {
    pub(crate) fn of(sound: Sound, rule: &str) -> Self {
        Self {
            start: sound.start.quarters(),
            length: sound.length.quarters(),
            key: sound.pitch.key.get(),
            detune: sound.pitch.detune,
            velocity: sound.velocity.get(),
            channel: sound.channel.get(),
            voice: sound.voice as u8 + 1,
            rule: rule.to_owned(),
        }
    }
}

fn is_the_first(channel: &Channel) -> bool {
    *channel == Channel::FIRST
}

fn is_in_tune(detune: &i8) -> bool {
    *detune == 0
}

impl Phrase {
    /// Past this, chords lose their lower notes.
    pub(super) const MAX_NOTES: usize = 65_536;

    /// A bar of silence.
    pub(super) fn silent(settings: Settings) -> Self {
        Self {
            grown: Vec::new(),
            keyswitches: Vec::new(),
            moves: Vec::new(),
            grafts: Vec::new(),
            length: Metre::COMMON.bar(),
            step: Ticks::EIGHTH,
            metre: Metre::COMMON,
            key: RootedScale::default(),
            instrument: Instrument::Pitched,
            chords: None,
            bars: Vec::new(),
            window: None,
            sections: Vec::new(),
            played_keys: Key::MIDDLE_C..=Key::MIDDLE_C,
            voices: 1,
            settings,
            notices: Vec::new(),
            derivations: Vec::new(),
        }
    }

    /// In quarter notes.
    pub fn length(&self) -> f64 {
        self.length.quarters()
    }

    /// The notes that the plugin plays, in order of start.
    pub fn notes(&self) -> Vec<Note> {
        let performed = self.perform(&self.settings).into_iter();
        let named = performed.map(|(sound, grown)| (sound, self.rule_name(grown.graft)));
        let all = self.among_keyswitches(&self.settings, KEYSWITCH, named).into_iter();
        all.map(|(sound, rule)| Note::of(sound, rule)).collect()
    }

    /// One for each section.
    pub fn derivations(&self) -> &[Derivation] {
        &self.derivations
    }

    /// The degrees of each voice in the paper's notation, on the phrase's finest grid.
    pub fn pattern(&self) -> String {
        let tops = || self.grown.iter().filter(|note| !note.is_lower);
        let grid =
            tops().fold(self.step.common_grid(self.length), |grid, note| grid.common_grid(note.at));
        let shift = self.transposition(&self.settings);
        let voices = (0..self.voices).filter(|&voice| Routing::of(&self.settings).plays(voice));
        let written = voices.map(|voice| {
            let mut atoms = vec![None; (self.length / grid) as usize];
            for note in tops().filter(|note| note.voices.contains(voice)) {
                atoms[(note.at / grid) as usize]
                    .get_or_insert(Degree(note.degree.0.saturating_add(shift)));
            }
            let mut text = String::new();
            // Writing to a string cannot fail.
            write_voice(&mut text, atoms.into_iter()).ok();
            text
        });
        written.collect::<Vec<_>>().join(" + ")
    }

    /// `None` for drums.
    pub(crate) fn pitched_key(&self) -> Option<&RootedScale> {
        self.instrument.is_pitched().then_some(&self.key)
    }

    pub(crate) fn rule_name(&self, graft: Option<u32>) -> &str {
        let Some(graft) = graft else { return "lock" };
        let Graft { rule, kind, .. } = self.grafts[graft as usize];
        match rule.zip(self.derivations.first()) {
            // A mix has several rules of a kind, such as `timing.push`.
            Some((rule, derivation)) => {
                derivation.system().name(rule).split('.').next().unwrap_or("")
            }
            None if kind == Kind::Seed => "unit",
            None => kind.key(),
        }
    }

    /// Where a hand can graft on `note`, if it can.
    pub(crate) fn place_of(&self, note: &GrownNote) -> Option<NotePlace> {
        let later = self.sections.partition_point(|&(first, _)| Some(first) <= note.graft);
        Some(NotePlace { bar: self.sections.get(later.checked_sub(1)?)?.1, note: note.id? })
    }

    /// Why there is no phrase, if the Custom system failed.
    pub(crate) fn failure(&self) -> Option<&GrowthError> {
        self.notices.iter().find_map(|notice| match notice {
            Notice::Failed(reason) => Some(reason),
            _ => None,
        })
    }
}
