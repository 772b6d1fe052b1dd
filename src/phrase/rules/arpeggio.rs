//! The arpeggiator's ornament: the chord's degrees in a row, each in a voice of its own. On a chord
//! of the seed, guided growth steps through that chord's own notes.

use std::slice;

use super::ornament;
use super::rule::{Proposal, Rule};
use super::run::Run;
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::analysis::Tone;
use crate::phrase::layout::{Effect, Hit, Layout, Leaf, Ornament, Sounding, Striker, WIDEST_CHORD};
use crate::phrase::terms::Kind;
use crate::pitch::Cents;
use crate::settings::{Growth, Id, Order, Settings};
use crate::time::Ticks;

pub(super) struct Arpeggio {
    run: Run,
    rings: bool,
    breaks_chords: bool,
    order: Order,
    octaves: i64,
}

impl Arpeggio {
    /// With each of its degrees on the other side of its note.
    pub fn upside_down(settings: &Settings) -> Result<Self, Error> {
        Self::new(&settings.with(Id::CHORD.map(|id| (id, -id.parameter().get(settings)))))
    }

    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let is_guided = settings.growth == Growth::Guided;
        let run = Run::new(MultiPattern::arpeggio(&settings.chord())?.into());
        let (order, octaves) =
            if is_guided { (settings.order, settings.octaves.into()) } else { (Order::Free, 1) };
        Ok(Self {
            run,
            rings: settings.ring && is_guided,
            breaks_chords: is_guided,
            order,
            octaves,
        })
    }

    /// The notes that Order and Octaves step through, or none if the arpeggio is left free.
    fn ladder<'a>(&self, sounding: &Sounding, chord: &[&'a Tone]) -> Vec<Rung<'a>> {
        let layout = sounding.layout;
        if (self.order, self.octaves) == (Order::Free, 1) || !layout.theme.instrument.is_pitched() {
            return Vec::new();
        }
        let notes: Vec<_> = match chord {
            [single] => self.run.degrees().map(|degree| (*single, degree)).collect(),
            _ => chord.iter().rev().map(|&tone| (tone, 0)).collect(),
        };
        let mut striker = Striker::new(&self.run.intervals);
        let mut ladder: Vec<Rung> = Vec::with_capacity(notes.len() * self.octaves as usize);
        let pitched = notes.into_iter().map(|(tone, interval)| {
            let note = striker.note(sounding, sounding.leaf.start, false, tone, interval);
            (tone, interval, layout.theme.cents(note.degree, note.accidental))
        });
        let pitched: Vec<_> = pitched.collect();
        for octave in 0..self.octaves {
            for &(tone, interval, lowest) in &pitched {
                let pitch = lowest.plus_semitones(12 * octave);
                let is_in_reach = octave == 0 || layout.range.contains(&pitch);
                if is_in_reach && ladder.iter().all(|other| other.pitch != pitch) {
                    ladder.push(Rung { tone, interval, octave, pitch });
                }
            }
        }
        if self.order != Order::Free || chord.len() > 1 {
            ladder.sort_by_key(|rung| rung.pitch);
        }
        ladder
    }
}

/// A note of a steady arpeggio.
#[derive(Clone, Copy)]
struct Rung<'a> {
    tone: &'a Tone,
    interval: i64,
    octave: i64,
    pitch: Cents,
}

impl Rule for Arpeggio {
    fn kind(&self) -> Kind {
        Kind::Arpeggio
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ornament::definition(&self.run.pattern, voices)
    }

    fn voices(&self) -> usize {
        self.run.pattern.multiplicity()
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        layout.place_ornament(leaf, node, || Some(self.run.length_in_place(layout, leaf)), out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let (ladder, mut striker) =
            (self.ladder(sounding, chord), Striker::new(&self.run.intervals));
        self.run.play(sounding, chord[0], ornament, |sounding, hit| {
            let (tones, interval, octave) = if ladder.len() > 1 {
                let (size, count) = (ladder.len(), hit.count);
                let rung = &ladder[match self.order {
                    Order::Free if chord.len() > 1 => {
                        size - 1 - broken(size, ornament.style, count)
                    }
                    order => steady(order, size, count),
                }];
                (slice::from_ref(&rung.tone), rung.interval, rung.octave)
            } else if self.breaks_chords && chord.len() > 1 {
                (slice::from_ref(&chord[broken(chord.len(), ornament.style, hit.count)]), 0, 0)
            } else {
                (if hit.voice == 0 { chord } else { &chord[..1] }, hit.degree, 0)
            };
            let end = if self.rings { hit.run_end } else { hit.end };
            striker.strike(sounding, Hit { end, octave, ..hit }, tones, interval);
        });
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        self.run.appeal(layout, proposal)
    }

    fn opening(&self, layout: &Layout, leaf: &Leaf) -> Option<Ticks> {
        let size = layout.tones(leaf).len().clamp(3, WIDEST_CHORD);
        self.run.time_of(layout, 2 * size * self.octaves as usize)
    }
}

/// Which of `size` notes, highest first, a broken chord plays as its hit number `count`. Each
/// style starts from the bass, which so keeps its place.
fn broken(size: usize, style: u8, count: usize) -> usize {
    let turn = count % (2 * size - 2);
    let from_bass = match style % 4 {
        0 => count % size,
        1 => turn.min(2 * size - 2 - turn),
        2 => (size - count % size) % size,
        // The top note between each of the others, as in an Alberti bass.
        _ if turn % 2 == 1 => size - 1,
        _ => turn / 2,
    };
    size - 1 - from_bass
}

/// Which of `size` notes, lowest first, is hit number `count`.
fn steady(order: Order, size: usize, count: usize) -> usize {
    let (place, turn) = (count % size, count % (2 * size - 2));
    let up_and_down = turn.min(2 * size - 2 - turn);
    let from_outside =
        |place: usize| if place.is_multiple_of(2) { place / 2 } else { size - 1 - place / 2 };
    match order {
        Order::Free | Order::Up => place,
        Order::Down => size - 1 - place,
        Order::UpDown => up_and_down,
        Order::DownUp => size - 1 - up_and_down,
        Order::OutsideIn => from_outside(place),
        Order::InsideOut => from_outside(size - 1 - place),
    }
}
