//! Drum fills, and the crash that they land on. A part has a drummer's, and Plain a run on the snare
//! and down the toms.

use super::draft::Draft;
use super::fill::{Fill, FillSite};
use super::onsets::Onsets;
use crate::midi::Velocity;
use crate::operad::{Chance, Degree};
use crate::phrase::analysis::{KeyMap, Kit, Piece};
use crate::phrase::layout::Layout;
use crate::phrase::rules::{DrumHit, drummers_fill};
use crate::phrase::taste;
use crate::phrase::terms::{GrownNote, Kind};
use crate::time::{Span, Ticks};

// Keys of the General MIDI kit.
const KICK: i64 = 36;
const SNARE: i64 = 38;
/// Highest first.
const TOMS: [i64; 3] = [48, 45, 43];

/// The pieces that a run is played on.
struct Drums {
    kick: i64,
    /// The snare, and then the toms from the highest.
    drums: Vec<i64>,
    /// The velocity of the seed's hardest hits.
    accent: Velocity,
}

impl Layout<'_> {
    pub fn is_played_by_hand(&self, note: &GrownNote) -> bool {
        self.theme.piece(self.pitch_of(note)) != Piece::Kick && self.pitch_of(note) != Kit::PEDAL
    }

    pub(super) fn on_key(&self, note: GrownNote, key: i64, velocity: Velocity) -> GrownNote {
        GrownNote { degree: Degree(key - i64::from(self.theme.key.root.get())), velocity, ..note }
    }

    /// The seed's own pieces where it has them.
    fn kit(&self) -> Drums {
        let hits = || {
            self.theme
                .all_tones()
                .map(|it| (self.theme.cents(it.degree, 0).nearest_key(), it.velocity))
        };
        let hardest =
            |is_it: &dyn Fn(i64) -> bool| hits().filter(|hit| is_it(hit.0)).max_by_key(|hit| hit.1);
        let mut toms: Vec<_> =
            hits().map(|hit| hit.0).filter(|&key| self.theme.piece(key) == Piece::Tom).collect();
        toms.sort_unstable_by_key(|key| -key);
        toms.dedup();
        // A side stick or a clap makes no run.
        let snare = hardest(&|key| matches!(key, 38 | 40)).map_or(SNARE, |hit| hit.0);
        Drums {
            kick: hardest(&|key| self.theme.piece(key) == Piece::Kick).map_or(KICK, |hit| hit.0),
            drums: [snare]
                .into_iter()
                .chain(if toms.len() >= 2 { toms } else { TOMS.into() })
                .collect(),
            accent: hardest(&|_| true)
                .map_or(Velocity::DEFAULT, |hit| hit.1.min(Velocity::clamped(116))),
        }
    }
}

impl Draft<'_> {
    /// Plain plays on General MIDI's keys whatever the seed has, but a lane has no others.
    pub(super) fn keeps_to_its_kit(&self) -> bool {
        self.theme.part.is_some() || self.theme.key_map == KeyMap::Lane
    }

    pub(super) fn drummers_fill(&self, place: &mut FillSite) -> Option<Fill> {
        let (span, model, kit) = (place.span(4), self.grown.first()?, Kit::of(self.theme));
        let fewest = 1 + (span.length() / self.theme.metre.beat()) as usize;
        let mut hits = drummers_fill(self.theme, &kit, span, fewest, &mut place.chance);
        if self.theme.has_four_on_the_floor() {
            hits.retain(|it| Some(it.key) != kit.kick && Some(it.key) != kit.pedal);
        }
        let note = |DrumHit { at, offset, key, velocity, is_a_flam }| {
            let (start, length) = (at + offset, Ticks(if is_a_flam { 30 } else { 100 }));
            let note = self.note_like(model, Span::new(at, at + length));
            place.layout.on_key(GrownNote { start, end: start + length, ..note }, key, velocity)
        };
        Some(Fill { span, notes: hits.into_iter().map(note).collect() })
    }

    pub(super) fn drum_fill(&self, place: &mut FillSite) -> Option<Fill> {
        let (layout, beat) = (place.layout, self.theme.metre.beat());
        let span = place.span(4);
        let (kit, model, chance) = (layout.kit(), self.grown.first()?, &mut place.chance);
        let in_three = layout.theme.step.is_triplet() || layout.theme.is_swung();
        let unit =
            if in_three && beat == Ticks::QUARTER { beat.scaled(1, 3) } else { Ticks::SIXTEENTH };
        let strokes = strokes(
            span.length() / unit,
            if (beat / unit) % 3 == 0 { &taste::FILLS_IN_THREE } else { &taste::FILLS_IN_FOUR },
            chance,
        );
        let path =
            path(strokes.iter().filter(|&&is_struck| is_struck).count(), kit.drums.len(), chance);

        let (mut notes, mut path, mut last) = (Vec::new(), path.into_iter(), None);
        let has_a_kick = |at| place.onsets.at(at).any(|it| !layout.is_played_by_hand(it));
        for (is_struck, slot) in strokes.iter().zip((1..=strokes.len() as i64).rev()) {
            let at = span.end - unit * slot;
            let mut note = self.note_like(model, Span::new(at, at + unit.scaled(2, 3)));
            if in_three {
                (note.start, note.end) = (at, at + unit.scaled(2, 3));
            }
            if let Some(drum) = is_struck.then(|| path.next()).flatten() {
                let is_accented =
                    self.theme.metre.is_a_beat(at) || last.replace(drum) != Some(drum);
                let velocity =
                    kit.accent.scaled(if is_accented { 100 } else { 72 + chance.below(12) as u8 });
                notes.push(layout.on_key(note, kit.drums[drum], velocity));
            } else if !has_a_kick(at) && chance.odds(1, 3) {
                notes.push(layout.on_key(note, kit.kick, kit.accent.scaled(85)));
            }
        }
        Some(Fill { span, notes })
    }

    /// Strikes a crash with a kick on each of `bar_lines` that has none, in the place of the hi-hat.
    pub fn add_crashes(&mut self, layout: &Layout, mut bar_lines: Vec<Ticks>) {
        let Some(&model) = self.grown.first() else { return };
        let own = self.keeps_to_its_kit().then(|| Kit::of(self.theme));
        let Some(crash) = own.as_ref().map_or(Some(Kit::CRASHES[0]), |it| it.crash) else { return };
        let (kit, onsets) = (layout.kit(), Onsets::of(&self.grown, layout));
        let keys_at = |at| onsets.at(at).map(|note| layout.pitch_of(note));
        bar_lines.retain(|&at| !keys_at(at).any(|key| Kit::CRASHES.contains(&key)));
        let lacks_a_kick = |&at| !keys_at(at).any(|key| layout.theme.piece(key) == Piece::Kick);
        let kick = own.map_or(Some(kit.kick), |it| it.kick);
        let kicks = Vec::from_iter(bar_lines.iter().map(|at| kick.filter(|_| lacks_a_kick(at))));
        let is_a_hat = |note: &GrownNote| {
            layout.theme.piece(layout.pitch_of(note)) == Piece::Hat
                && layout.is_played_by_hand(note)
        };
        self.grown.retain(|note| !is_a_hat(note) || bar_lines.binary_search(&note.at).is_err());
        for (at, kick) in bar_lines.into_iter().zip(kicks) {
            let span = Span::new(at, at + Ticks::SIXTEENTH);
            let graft = self.lay_graft(span, Kind::Fill, None);
            let note = GrownNote { kind: Kind::Fill, graft, ..self.note_like(&model, span) };
            let keys = [crash].into_iter().chain(kick);
            self.grown.extend(keys.map(|key| layout.on_key(note, key, kit.accent)));
        }
    }
}

/// Whether each of `slots` is struck. It takes four strokes to make a run.
fn strokes(slots: i64, cells: &[&str], chance: &mut Chance) -> Vec<bool> {
    let cells = std::iter::repeat_with(|| cells[chance.below(cells.len())]);
    let mut strokes: Vec<_> =
        cells.flat_map(str::bytes).map(|it| it == b'x').take(slots as usize).collect();
    if strokes.iter().filter(|&&is_struck| is_struck).count() < 4 {
        strokes.fill(true);
    }
    strokes
}

/// The drum of each stroke: down the kit for the most part, a few strokes on each.
fn path(strokes: usize, drums: usize, chance: &mut Chance) -> Vec<usize> {
    let mut turns: Vec<_> =
        (1..drums).map(|_| 1 + chance.below(strokes + strokes / 3 + 1)).collect();
    turns.sort_unstable();
    // It always leaves the snare, or it might be no more than the beat has already.
    turns[0] = turns[0].min(strokes / 2);
    let first = usize::from(chance.odds(1, 5));
    let down = |stroke: usize| {
        (first + turns.iter().filter(|&&turn| turn <= stroke).count()).min(drums - 1)
    };
    let mut path: Vec<_> = (0..strokes).map(down).collect();
    // Now and then the last strokes go back to the snare.
    let back = if strokes > 6 && chance.odds(1, 5) { 1 + chance.below(2) } else { 0 };
    path.iter_mut().rev().take(back).for_each(|drum| *drum = 0);
    path
}
