//! One result of `generate`: a phrase, or the phrases of a followed file laid end to end.

use std::mem::{self, Discriminant};
use std::sync::Arc;

use serde::Serialize;

use super::error::VariationError;
use crate::harmony::Chord;
use crate::midi::PlayedNote;
use crate::operad::MAX_ATOMS;
use crate::phrase::{KEYSWITCH, Note, Notice, Phrase};
use crate::score::{Score, Sound, add_chord, join_sounds};
use crate::settings::Id;
use crate::text::counted;
use crate::time::{Metre, Span, Ticks};

const MAX_NOTES: usize = 2_000_000;
/// The "rule" of a note that Follow passed through.
const THRU: &str = "thru";

pub(super) struct Variation {
    /// Each with its start. Never empty.
    phrases: Vec<(Ticks, Arc<Phrase>)>,
    /// In order of start. One that passed through has no origin.
    sounds: Vec<(Sound, Option<Origin>)>,
    length: Ticks,
    metre: Metre,
    is_followed: bool,
}

/// What a warning is about. A batch gives one of each, whatever the numbers in them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    Growth(Discriminant<Notice>),
    PassedThrough,
    Format(&'static str),
}

#[derive(Clone, Copy)]
enum Origin {
    Grown { phrase: u32, graft: Option<u32> },
    Keyswitch,
}

/// A line of the `json` format.
#[derive(Serialize)]
struct Line<'a> {
    variation: u16,
    root: u8,
    scale: &'a [u32],
    step: f64,
    length: f64,
    pattern: String,
    derivations: Vec<String>,
    notes: Vec<Note>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    chords: Vec<LineChord>,
}

/// Its times are in quarter notes, and its pitches are classes.
#[derive(Serialize)]
struct LineChord {
    start: f64,
    length: f64,
    name: String,
    root: usize,
    tones: Vec<usize>,
}

impl Variation {
    /// Of repeats of one phrase, of which there is at least one.
    pub fn of(repeats: impl Iterator<Item = (Ticks, Arc<Phrase>)>) -> Result<Self, VariationError> {
        let mut all = Self::gather(repeats, Metre::COMMON)?;
        if let Some((start, last)) = all.phrases.last() {
            (all.length, all.metre) = (*start + last.length, last.metre);
        }
        join_sounds(&mut all.sounds);
        Ok(all)
    }

    /// It runs to the first bar line after `end` and after its own last note.
    pub fn joined(
        phrases: impl Iterator<Item = (Ticks, Arc<Phrase>)>,
        passed: &[PlayedNote],
        metre: Metre,
        end: Ticks,
    ) -> Result<Self, VariationError> {
        let mut joined = Self { is_followed: true, ..Self::gather(phrases, metre)? };
        joined.sounds.extend(passed.iter().map(|note| {
            let PlayedNote { start, length, key, velocity, channel } = *note;
            (Sound { start, length, pitch: key.into(), velocity, channel, voice: 0 }, None)
        }));
        join_sounds(&mut joined.sounds);

        let (start, last) = joined.phrases.last().ok_or(VariationError::NoWholeBar)?;
        let ends = joined.sounds.iter().map(|(sound, _)| sound.end());
        let end = ends.fold(end.min(*start + last.length), Ticks::max);
        joined.length = *start + (end - *start).ceil(last.metre.bar());
        Ok(joined)
    }

    fn gather(
        phrases: impl IntoIterator<Item = (Ticks, Arc<Phrase>)>,
        metre: Metre,
    ) -> Result<Self, VariationError> {
        let mut all = Self {
            phrases: Vec::new(),
            sounds: Vec::new(),
            length: Ticks::ZERO,
            metre,
            is_followed: false,
        };
        for ((start, phrase), index) in phrases.into_iter().zip(0..) {
            if let Some(reason) = phrase.failure() {
                return Err(reason.clone().into());
            }
            let grown = phrase.perform(&phrase.settings).into_iter();
            let grown = grown
                .map(|(sound, note)| (sound, Origin::Grown { phrase: index, graft: note.graft }));
            let sounds = phrase.among_keyswitches(&phrase.settings, Origin::Keyswitch, grown);
            all.sounds.extend(sounds.into_iter().map(|(sound, origin)| {
                (Sound { start: start + sound.start, ..sound }, Some(origin))
            }));
            if all.sounds.len() > MAX_NOTES {
                return Err(VariationError::TooManyNotes);
            }
            all.phrases.push((start, phrase));
        }
        Ok(all)
    }

    /// The chords that the notes were fitted to, each with its name.
    fn chords(&self) -> Vec<(Span, (Chord, String))> {
        let mut chords = Vec::new();
        for (start, phrase) in &self.phrases {
            for (span, chord) in phrase.chords.iter().flat_map(|chords| chords.timeline.spans()) {
                let span = Span::new(*start + span.start, self.length.min(*start + span.end));
                if let Some(chord) = chord.filter(|_| span.length() > Ticks::ZERO) {
                    add_chord(&mut chords, span, (chord, chord.name(&phrase.key)));
                }
            }
        }
        chords
    }

    fn first(&self) -> &Phrase {
        &self.phrases[0].1
    }

    pub fn number(&self) -> u16 {
        self.first().settings.variation
    }

    pub fn notices(&self) -> impl Iterator<Item = (Topic, String)> {
        let passed = self.sounds.iter().filter(|(_, origin)| origin.is_none()).count();
        let passed = (passed > 0).then(|| {
            format!(
                "Follow remembers up to 65,536 notes; {} passed through",
                counted(passed, "other")
            )
        });
        let notices = self.phrases.iter().flat_map(|(_, phrase)| unexpected_notices(phrase));
        let place = if self.is_followed { "in one window or more, " } else { "" };
        let notices =
            notices.map(move |it| (Topic::Growth(mem::discriminant(it)), format!("{place}{it}")));
        passed.map(|text| (Topic::PassedThrough, text)).into_iter().chain(notices)
    }

    pub fn score(&self) -> Score {
        let grown =
            self.phrases.iter().map(|(start, it)| (*start, it.part_of_a_score(&it.settings)));
        let passed = self.sounds.iter().filter(|(_, origin)| origin.is_none());
        let passed = Score {
            sounds: passed.map(|&(sound, _)| sound).collect(),
            length: self.length,
            metre: self.metre,
            key: None,
            chords: Vec::new(),
        };
        let whole = Score::end_to_end(grown.chain([(Ticks::ZERO, passed)]));
        Score { metre: self.metre, ..whole.expect("there is a part").with_length(self.length) }
    }

    /// The coarsest grid that holds every phrase's.
    fn step(&self) -> Ticks {
        self.phrases.iter().fold(Ticks::ZERO, |step, (_, phrase)| step.common_grid(phrase.step))
    }

    pub fn pattern(&self) -> Result<String, VariationError> {
        let mut whole = self.first().clone();
        (whole.step, whole.length) = (self.step(), self.length);
        whole.grown.clear();
        for (start, phrase) in &self.phrases {
            let notes = phrase.grown.iter().map(|note| note.moved(*start));
            whole.grown.extend(notes.filter(|note| note.at < self.length));
        }
        let coarsest = whole.step.common_grid(whole.length);
        let grid = whole.grown.iter().fold(coarsest, |grid, note| grid.common_grid(note.at));
        if (whole.length / grid) as usize * whole.voices > MAX_ATOMS {
            return Err(VariationError::PatternTooLarge);
        }
        Ok(whole.pattern())
    }

    pub fn json(&self) -> Result<String, VariationError> {
        let rule = |origin| match origin {
            Origin::Grown { phrase, graft } => self.phrases[phrase as usize].1.rule_name(graft),
            Origin::Keyswitch => KEYSWITCH,
        };
        let note =
            |&(sound, origin): &(Sound, Option<_>)| Note::of(sound, origin.map_or(THRU, rule));
        let chord = |(span, (chord, name)): (Span, (Chord, _))| LineChord {
            start: span.start.quarters(),
            length: span.length().quarters(),
            name,
            root: chord.root(),
            tones: chord.tones_from_root().collect(),
        };
        let derivations = self.phrases.iter().flat_map(|(_, phrase)| phrase.derivations());
        let line = Line {
            variation: self.number(),
            root: self.first().key.root.get(),
            scale: self.first().key.scale.steps(),
            step: self.step().quarters(),
            length: self.length.quarters(),
            pattern: self.pattern()?,
            derivations: derivations.map(ToString::to_string).collect(),
            notes: self.sounds.iter().map(note).collect(),
            chords: self.chords().into_iter().map(chord).collect(),
        };
        Ok(serde_json::to_string(&line)?)
    }
}

/// The highest k asks for every note, and nobody asked for the default. So it is no surprise when
/// growth runs out before either.
fn unexpected_notices(phrase: &Phrase) -> impl Iterator<Item = &Notice> {
    let k = Id::K.parameter();
    let is_no_aim = [k.default(), *k.domain.range().end()].contains(&phrase.settings.k.into());
    let has_run_out = |it: &Notice| matches!(it, Notice::Saturated(1..) | Notice::OnlyKeptNotes(_));
    phrase.notices.iter().filter(move |it| !(is_no_aim && has_run_out(it)))
}
