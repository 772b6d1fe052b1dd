//! What a player learns of the seed before it plays: its grid, its places in the beat, and its kit.

use std::ops::RangeInclusive;

use crate::capture::Part;
use crate::midi::Velocity;
use crate::phrase::analysis::{Kit, Piece, Semitones, Theme};
use crate::phrase::layout::{Layout, Note, Strike};
use crate::time::{Span, Ticks};

/// The percent of a drummer's hits that differ from one bar to the next, as a rule.
const USUAL_VARIETY: usize = 22;

pub(crate) struct Style<'a> {
    pub theme: &'a Theme,
    pub part: Part,
    pub spread: u8,
    /// What Spread allows round the seed itself.
    pub widest: RangeInclusive<Semitones>,
    /// The shortest time from one strike to the next that it would play.
    pub unit: Ticks,
    /// The places in a beat where it would strike.
    places: Vec<Ticks>,
    /// Its chords are held, and not comped.
    pub is_a_pad: bool,
    /// `None` unless it is drums.
    pub kit: Option<Kit>,
    pub has_four_on_the_floor: bool,
    /// A snare on a beat that is as loud as this is the backbeat.
    backbeat: Velocity,
}

impl<'a> Style<'a> {
    pub fn of(layout: &Layout<'a>, part: Part, spread: u8) -> Self {
        let theme = layout.theme;
        let pitches = || theme.all_tones().map(|it| layout.pitch_of_tone(it));
        let (beat, is_drums) = (theme.metre.beat(), part == Part::Drums);
        let mut own = Vec::from_iter(
            theme.onsets.iter().map(|it| theme.step * it.slot % theme.metre.bar() % beat),
        );
        own.sort_unstable();
        let in_three = theme.step.is_triplet()
            && own.iter().filter(|it| !it.is_on(Ticks::SIXTEENTH)).count() * 5 > own.len();
        let unit = match theme.step {
            step if in_three => step.clamp(Ticks(160), Ticks(320)),
            _ if theme.is_swung() => Ticks::EIGHTH,
            step if step.is_on(Ticks::EIGHTH) && !is_drums => Ticks::EIGHTH,
            _ => Ticks::SIXTEENTH,
        };
        let is_at_home = |place: &Ticks| match place {
            _ if own.binary_search(place).is_ok() => true,
            _ if in_three => *place == Ticks::ZERO || *place == Ticks(640),
            _ => is_drums || place.is_on(Ticks::EIGHTH),
        };
        let places = (0..beat.ceil(unit) / unit).map(|it| unit * it).filter(is_at_home).collect();
        let is_long = |&onset: &usize| theme.tones(onset)[0].length >= beat.scaled(3, 2);
        let snares = theme
            .all_tones()
            .filter(|it| theme.piece(theme.cents(it.degree, 0).nearest_key()) == Piece::Snare);
        Self {
            theme,
            part,
            spread,
            widest: pitches().min().unwrap_or(0) - i64::from(spread)
                ..=pitches().max().unwrap_or(0) + i64::from(spread),
            unit,
            places,
            is_a_pad: part == Part::Keys
                && (0..theme.onsets.len()).filter(is_long).count() * 4 >= theme.onsets.len() * 3,
            kit: is_drums.then(|| Kit::of(theme)),
            has_four_on_the_floor: is_drums && theme.has_four_on_the_floor(),
            backbeat: snares
                .map(|it| it.velocity.scaled(70))
                .max()
                .unwrap_or(Velocity::DEFAULT)
                .min(Velocity::clamped(80)),
        }
    }

    /// The times in `span` at which it would strike, in order.
    pub fn places_in(&self, span: Span) -> impl DoubleEndedIterator<Item = Ticks> {
        let (metre, unit) = (self.theme.metre, self.unit);
        let all =
            (span.start.ceil(unit) / unit..span.end.ceil(unit) / unit).map(move |it| unit * it);
        all.filter(move |&at| self.places.contains(&(at % metre.bar() % metre.beat())))
    }

    /// Whether a hit holds the beat up: the downbeat's kick, the backbeat, or four on the floor.
    pub fn is_a_pillar(&self, at: Ticks, note: &Note) -> bool {
        let metre = self.theme.metre;
        // A loose hit may lie on a finer grid's next line.
        let at = (at + note.tone.offset).round(Ticks::SIXTEENTH);
        match self.theme.piece(note.pitch) {
            Piece::Kick => {
                at.is_on(metre.bar()) || (self.has_four_on_the_floor && metre.is_a_beat(at))
            }
            Piece::Snare => metre.is_a_beat(at) && note.tone.velocity >= self.backbeat,
            Piece::Hat | Piece::Tom | Piece::Other => false,
        }
    }

    /// The percent of a usual player's changes that suits the seed. A beat whose bars are all alike
    /// is meant to be steady.
    pub fn restraint(&self, seed: &[Strike]) -> usize {
        if self.part != Part::Drums {
            return 100;
        }
        let (bar, length) = (self.theme.metre.bar(), self.theme.length);
        let (mut hits, mut differ) = (0, 0);
        for strike in seed {
            let next =
                seed.binary_search_by_key(&((strike.at + bar) % length.ceil(bar)), |it| it.at).ok();
            hits += strike.notes.len();
            differ += strike
                .notes
                .iter()
                .filter(|note| next.is_none_or(|it| !seed[it].has(note.pitch)))
                .count();
        }
        (100 * 100 * differ / (hits.max(1) * USUAL_VARIETY)).clamp(45, 130)
    }
}
