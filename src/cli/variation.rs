//! One result of `generate`: the phrase of a clip, or the parts of a song.

use std::mem::{self, Discriminant};
use std::sync::Arc;

use serde::Serialize;

use super::error::VariationError;
use crate::expression::Move;
use crate::formats::midi::markers;
use crate::harmony::Chord;
use crate::operad::MAX_ATOMS;
use crate::phrase::{Note, Notice, Phrase};
use crate::schedule::Performance;
use crate::score::{Score, Sound};
use crate::settings::{Id, Settings};
use crate::text::counted;
use crate::time::{Metre, Span, Ticks};
use crate::voice::Timbre;

const MAX_NOTES: usize = 2_000_000;

pub(super) fn within_the_limit(notes: usize, _end: Ticks) -> bool {
    notes <= MAX_NOTES
}

pub(super) struct Variation {
    /// At least one has a phrase.
    parts: Vec<PartTake>,
    span: Span,
    metre: Metre,
    is_a_song: bool,
}

/// One part of a variation.
pub(super) struct PartTake {
    pub performance: Performance,
    pub settings: Settings,
    /// From 1.
    pub track: usize,
    /// The track's own expression, in order.
    pub moves: Vec<Move>,
    /// How many notes pass through because there was no room to remember them.
    pub unremembered: usize,
    /// What its notes read as, for a part that has no phrase.
    pub timbre: Timbre,
}

/// What a warning is about. A batch gives one of each, whatever the numbers in them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    Growth(Discriminant<Notice>),
    PassedThrough,
    Format(&'static str),
}

/// A line of the `json` format.
#[derive(Serialize)]
struct Line<'a> {
    variation: u16,
    /// Not with Plain, nor in Paper growth.
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<&'static str>,
    root: u8,
    scale: &'a [u32],
    step: f64,
    length: f64,
    pattern: String,
    derivations: Vec<String>,
    notes: Vec<LineNote>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    chords: Vec<LineChord>,
}

#[derive(Serialize)]
struct LineNote {
    #[serde(flatten)]
    note: Note,
    /// Only in a song of several parts.
    #[serde(skip_serializing_if = "Option::is_none")]
    track: Option<usize>,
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
    /// Of one round of a phrase.
    pub fn of_clip(performance: Performance, settings: Settings) -> Result<Self, VariationError> {
        let span = Span::new(Ticks::ZERO, performance.end());
        let metre = performance.phrases.last().map(|(.., phrase)| phrase.metre).unwrap_or_default();
        let parts = vec![PartTake {
            performance,
            settings,
            track: 1,
            moves: Vec::new(),
            unremembered: 0,
            timbre: Timbre::Unknown,
        }];
        Self { parts, span, metre, is_a_song: false }.checked()
    }

    /// It runs to the first bar line after the end of `span` and after its own last note.
    pub fn of_song(parts: Vec<PartTake>, span: Span, metre: Metre) -> Result<Self, VariationError> {
        let mut song = Self { parts, span, metre, is_a_song: true }.checked()?;
        let (start, played, last) =
            song.phrases().max_by_key(|(start, ..)| *start).ok_or(VariationError::NoWholeBar)?;
        let sounds = song.parts.iter().flat_map(|it| &it.performance.sounds);
        let end = sounds.map(|(sound, _)| sound.end()).fold(span.end.min(played.end), Ticks::max);
        song.span.end = *start + (end - *start).ceil(last.metre.bar());
        Ok(song)
    }

    fn checked(self) -> Result<Self, VariationError> {
        let notes = self.parts.iter().map(|it| it.performance.sounds.len()).sum::<usize>();
        let failure = self.phrases().find_map(|(.., phrase)| phrase.failure()).cloned();
        match failure {
            Some(reason) => Err(reason.into()),
            None if notes > MAX_NOTES
                || self.parts.iter().any(|it| it.performance.is_cut_short) =>
            {
                Err(VariationError::TooManyNotes)
            }
            None => Ok(self),
        }
    }

    pub fn parts(&self) -> &[PartTake] {
        &self.parts
    }

    fn phrases(&self) -> impl Iterator<Item = &(Ticks, Span, Arc<Phrase>)> {
        self.parts.iter().flat_map(|it| &it.performance.phrases)
    }

    /// The part that gives the key and the chords: the first that has pitches, if any has.
    fn lead(&self) -> &Performance {
        let grown =
            || self.parts.iter().map(|it| &it.performance).filter(|it| !it.phrases.is_empty());
        let pitched = grown().find(|it| it.phrases[0].2.pitched_key().is_some());
        pitched.or(grown().next()).unwrap_or(&self.parts[0].performance)
    }

    fn first(&self) -> &Phrase {
        &self.lead().phrases[0].2
    }

    pub fn number(&self) -> u16 {
        self.first().settings.variation
    }

    pub fn notices(&self) -> impl Iterator<Item = (Topic, String)> {
        let passed = self.parts.iter().map(|it| it.unremembered).sum::<usize>();
        let passed = (passed > 0).then(|| {
            let others = counted(passed, "note");
            format!("{others} passed through: a part is varied up to 65,536 notes or controller moves, and 1,024 notes in a bar")
        });
        let notices = self.phrases().flat_map(|(.., phrase)| unexpected_notices(phrase));
        let place = if self.is_a_song { "in one place or more, " } else { "" };
        let notices =
            notices.map(move |it| (Topic::Growth(mem::discriminant(it)), format!("{place}{it}")));
        passed.map(|text| (Topic::PassedThrough, text)).into_iter().chain(notices)
    }

    /// The chords that the notes were fitted to and the chart's sections, by song position.
    pub fn markers(&self) -> Vec<(Ticks, String)> {
        let lead = self.lead();
        let chords = Vec::from_iter(
            lead.chords(self.span).into_iter().map(|(span, (_, name))| (span, name)),
        );
        let sections = Vec::from_iter(lead.sections(self.span.start));
        markers(&chords, &sections, self.span)
    }

    /// Where there are several parts, each is a voice.
    pub fn score(&self) -> Score {
        let [_, _, ..] = self.parts[..] else { return self.score_of(&self.parts[0]) };
        let mut whole = self.lead().score(self.span, self.metre, &[], &Settings::DEFAULT);
        (whole.sounds, whole.moves) = Default::default();
        for (voice, part) in self.parts.iter().map(|it| self.score_of(it)).enumerate() {
            whole.sounds.extend(part.sounds.into_iter().map(|it| Sound { voice, ..it }));
            whole.moves.extend(part.moves);
        }
        whole.sounds.sort_by_key(|it| it.start);
        whole.moves.sort_by_key(|it| it.at);
        whole
    }

    fn score_of(&self, part: &PartTake) -> Score {
        part.performance.score(self.span, self.metre, &part.moves, &part.settings)
    }

    /// Each part alone, with what plays it in Preview.
    pub fn band(&self) -> Vec<(Timbre, Score)> {
        let timbre = |part: &PartTake| {
            part.performance.phrases.first().map_or(part.timbre, |it| Timbre::of_phrase(&it.2))
        };
        self.parts.iter().map(|it| (timbre(it), self.score_of(it))).collect()
    }

    /// How many moves of bends, the wheel and pressure its phrases have.
    pub fn expression(&self) -> usize {
        let played = self.phrases().map(|(start, span, it)| {
            it.moves.iter().filter(|it| span.contains(*start + it.made.at)).count()
        });
        played.sum()
    }

    /// The coarsest grid that holds every phrase's.
    fn step(&self) -> Ticks {
        self.phrases().fold(Ticks::ZERO, |step, (.., phrase)| step.common_grid(phrase.step))
    }

    /// The voices of each part that has grown, on one grid.
    pub fn pattern(&self) -> Result<String, VariationError> {
        let length = self.span.length();
        let joined = |part: &PartTake| {
            let mut whole = Phrase::clone(&part.performance.phrases.first()?.2);
            let notes = part.performance.phrases.iter().flat_map(|(start, played, phrase)| {
                phrase
                    .grown
                    .iter()
                    .map(|it| it.moved(*start))
                    .filter(|it| played.within(self.span).contains(it.at))
            });
            let joined = Arc::make_mut(&mut whole.playable);
            (joined.grown, joined.length) =
                (notes.map(|it| it.moved(-self.span.start)).collect(), length);
            Some(whole)
        };
        let parts = Vec::from_iter(self.parts.iter().filter_map(joined));
        let notes = parts.iter().flat_map(|it| &it.grown);
        let coarsest = self.step().common_grid(length);
        let tops = notes
            .clone()
            .filter(|it| !it.is_lower)
            .fold(coarsest, |grid, it| grid.common_grid(it.at));
        let finest = notes.fold(tops, |grid, it| grid.common_grid(it.at));
        if (length / finest) as usize * parts.iter().map(|it| it.voices).sum::<usize>() > MAX_ATOMS
        {
            return Err(VariationError::PatternTooLarge);
        }
        let written = parts.into_iter().map(|mut part| {
            Arc::make_mut(&mut part.playable).step = tops;
            part.pattern()
        });
        Ok(Vec::from_iter(written).join(" + "))
    }

    pub fn json(&self) -> Result<String, VariationError> {
        let from = self.span.start;
        let notes = self.parts.iter().flat_map(|PartTake { performance, track, .. }| {
            performance.sounds.iter().map(move |(sound, played)| LineNote {
                note: Note::of(
                    Sound { start: sound.start - from, ..*sound },
                    performance.rule_name(played.maker),
                ),
                track: (self.parts.len() > 1).then_some(*track),
            })
        });
        let mut notes = Vec::from_iter(notes);
        notes.sort_by(|a, b| a.note.start.total_cmp(&b.note.start));
        let chord = |(span, (chord, name)): (Span, (Chord, _))| LineChord {
            start: (span.start - from).quarters(),
            length: span.length().quarters(),
            name,
            root: chord.root(),
            tones: chord.tones_from_root().collect(),
        };
        let derivations = self.phrases().flat_map(|(.., phrase)| phrase.derivations());
        let line = Line {
            variation: self.number(),
            part: self.first().part.map(|it| it.name()),
            root: self.first().key.root.get(),
            scale: self.first().key.scale.steps(),
            step: self.step().quarters(),
            length: self.span.length().quarters(),
            pattern: self.pattern()?,
            derivations: derivations.map(ToString::to_string).collect(),
            notes,
            chords: self.lead().chords(self.span).into_iter().map(chord).collect(),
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
