//! The arpeggiator's ornament: the chord's degrees in a row, each in a voice of its own. On a chord
//! of the seed, guided growth steps through that chord's own notes.

use super::run::{Hit, Run};
use super::{Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::Kind;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::sounding::{Sounding, WIDEST_CHORD};
use crate::phrase::theme::Tone;
use crate::phrase::timing::Timing;
use crate::settings::Settings;
use crate::time::Ticks;

pub(super) struct Arpeggio {
    run: Run,
    rings: bool,
    breaks_chords: bool,
}

impl Arpeggio {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let is_guided = Timing::of(settings) != Timing::Paper;
        let run = Run::new(MultiPattern::arpeggio(&settings.chord())?);
        Ok(Self { run, rings: settings.ring && is_guided, breaks_chords: is_guided })
    }
}

impl Rule for Arpeggio {
    fn kind(&self) -> Kind {
        Kind::Arpeggio
    }

    fn definition(&self) -> (String, ColoredPattern) {
        ornament::definition("c3", &self.run.pattern)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        Some(ornament::sprout(layout, leaf, node, || self.run.length_in_place(layout, leaf), out))
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        for hit in self.run.hits(sounding.layout, sounding.leaf, chord[0], ornament) {
            let hit = Hit { end: if self.rings { hit.run_end } else { hit.end }, ..hit };
            if self.breaks_chords && chord.len() > 1 {
                self.run.strike(
                    sounding,
                    hit,
                    &[chord[broken(chord.len(), ornament.style, hit.count)]],
                    0,
                );
            } else {
                self.run.strike(
                    sounding,
                    hit,
                    if hit.voice == 0 { chord } else { &chord[..1] },
                    hit.degree,
                );
            }
        }
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        self.run.appeal(layout, proposal)
    }

    fn opening(&self, layout: &Layout, leaf: &Leaf) -> Option<Ticks> {
        self.run.time_of(layout, 2 * layout.tones(leaf).len().clamp(3, WIDEST_CHORD))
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
