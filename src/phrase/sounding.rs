//! The notes of one leaf.

use std::cell::LazyCell;

use super::layout::{Hit, Layout, Leaf, Ornament};
use super::theme::Tone;
use super::{GrownNote, Kind, Phrase};
use crate::operad::Degree;
use crate::time::Ticks;

/// The most notes of one chord that an ornament plays. The rest stay as they are.
pub(super) const WIDEST_CHORD: usize = 12;
const FIRST_VOICE: u16 = 1;
/// In degrees, the moves that are tried on a note which does not suit the harmony under it.
const NUDGES: [i64; 5] = [0, 1, -1, 2, -2];

/// What is the same for every note of a leaf.
struct Sounding<'a> {
    layout: &'a Layout<'a>,
    leaf: &'a Leaf,
    kind: Kind,
    graft: Option<u32>,
    out: &'a mut Vec<GrownNote>,
}

impl Layout<'_> {
    /// Adds the notes of `leaf` to `out`, timed from the start of its section. Once `out` is past
    /// the limit, a chord gives its top note alone.
    pub fn sound(&self, leaf: &Leaf, graft: Option<u32>, kind: Kind, out: &mut Vec<GrownNote>) {
        let tones = self.theme.tones(leaf.onset.into());
        let tones = if out.len() > Phrase::MAX_NOTES { &tones[..1] } else { tones };
        self.sound_tones(leaf, tones, graft, kind, out);
    }

    /// `tones` are the leaf's, or the highest of them.
    pub fn sound_tones(
        &self,
        leaf: &Leaf,
        tones: &[Tone],
        graft: Option<u32>,
        kind: Kind,
        out: &mut Vec<GrownNote>,
    ) {
        let mut sounding = Sounding { layout: self, leaf, kind, graft, out };
        let lower = (1..tones.len()).filter(|&index| !self.doubles(leaf, tones, index));
        let lower = lower.map(|index| &tones[index]);
        let Some(ornament) = leaf.ornament else {
            sounding.plain(&tones[0], u16::MAX >> (16 - self.system.multiplicity()), false);
            lower.for_each(|tone| sounding.plain(tone, FIRST_VOICE, true));
            return;
        };
        // A much longer note under the top one is accompaniment, and so is the rest of a drum kit.
        let accompanies = |tone: &Tone| {
            !self.is_paper
                && (self.theme.is_drums || tone.length > tones[0].length + self.theme.step)
        };
        let mut chord = [&tones[0]; WIDEST_CHORD];
        let mut size = 1;
        for tone in lower {
            if accompanies(tone) || size == WIDEST_CHORD {
                sounding.plain(tone, FIRST_VOICE, true);
            } else {
                chord[size] = tone;
                size += 1;
            }
        }
        match self.kind {
            Kind::Hold => sounding.hold(&chord[..size], ornament),
            Kind::Harmony => sounding.harmonize(&chord[..size], ornament),
            _ => sounding.figure(&chord[..size], ornament),
        }
    }

    /// The degree and accidental that `tone` has in `leaf`, `interval` degrees away.
    fn pitch(&self, leaf: &Leaf, tone: &Tone, interval: i64) -> (Degree, i8) {
        let theme = self.theme;
        let shift = if theme.is_drums { 0 } else { leaf.shift + interval };
        let degree = Degree(tone.degree.0 + shift);
        // An accidental belongs to its pitch, and would be a wrong note on any other.
        let keeps_accidental =
            tone.accidental != 0 && shift % theme.key.scale.degrees_per_octave() == 0;
        let accidental = if keeps_accidental { tone.accidental } else { 0 };
        let suits =
            |degree, accidental| leaf.harmony.contains(theme.cents(degree, accidental).class());
        if !self.in_place || suits(degree, accidental) {
            return (degree, accidental);
        }
        let mut nearby = NUDGES.into_iter().map(|nudge| (Degree(degree.0 + nudge), 0));
        nearby.find(|&(degree, _)| suits(degree, 0)).unwrap_or((degree, accidental))
    }

    /// Whether `leaf` moves a tone of a loose chord onto a higher one, whose key would stutter.
    fn doubles(&self, leaf: &Leaf, tones: &[Tone], index: usize) -> bool {
        let tone = &tones[index];
        let may_meet = |higher: &&Tone| {
            higher.offset != tone.offset
                && (higher.degree, higher.accidental) != (tone.degree, tone.accidental)
                && higher.degree.0.abs_diff(tone.degree.0) < NUDGES.len() as u64
        };
        let pitch = LazyCell::new(|| self.pitch(leaf, tone, 0));
        let mut near = tones[..index].iter().rev().take(NUDGES.len()).filter(may_meet);
        near.any(|higher| self.pitch(leaf, higher, 0) == *pitch)
    }
}

impl Sounding<'_> {
    /// The paper's model has no time off the grid.
    fn offset(&self, tone: &Tone) -> Ticks {
        if self.layout.is_paper { Ticks::ZERO } else { tone.offset }
    }

    /// `tone` at its own time and length, `interval` degrees away.
    fn note(&self, tone: &Tone, interval: i64, voices: u16, rides: bool) -> GrownNote {
        let Self { layout, leaf, kind, graft, .. } = *self;
        let (degree, accidental) = layout.pitch(leaf, tone, interval);
        let struck = leaf.start + self.offset(tone);
        let start = if leaf.entry > leaf.start { leaf.entry } else { struck };
        GrownNote {
            at: leaf.entry,
            start,
            end: struck + tone.length,
            degree,
            accidental,
            velocity: tone.velocity,
            voices,
            rides,
            kind,
            graft,
        }
    }

    fn add(&mut self, note: GrownNote) {
        self.out.extend(
            Some(note)
                .filter(|note| note.end > note.start)
                .and_then(|note| note.cut(self.leaf.limit)),
        );
    }

    fn plain(&mut self, tone: &Tone, voices: u16, rides: bool) {
        self.add(self.note(tone, 0, voices, rides));
    }

    /// Added notes are played under the seed's own, so the tune stays on top.
    fn softened(&self, note: GrownNote, percent: u8) -> GrownNote {
        if self.layout.is_paper {
            note
        } else {
            GrownNote { velocity: note.velocity.scaled(percent), ..note }
        }
    }

    fn hold(&mut self, chord: &[&Tone], ornament: Ornament) {
        let layout = self.layout;
        for (index, tone) in chord.iter().enumerate() {
            let note = self.note(tone, 0, FIRST_VOICE, index > 0);
            let end = if layout.in_place {
                note.end.max(self.leaf.start + ornament.run)
            } else {
                note.end + ornament.run - layout.theme.step
            };
            self.add(GrownNote { end, ..note });
        }
    }

    fn harmonize(&mut self, chord: &[&Tone], ornament: Ornament) {
        let layout = self.layout;
        if layout.theme.is_drums && !layout.is_paper {
            // Drums have no chords. Another piece of the seed's own kit joins in as a ghost note.
            let other = layout.theme.tones(usize::from(ornament.whim) % layout.theme.onsets.len());
            let ghost = Tone { degree: other[other.len() - 1].degree, ..*chord[0] };
            let others = u16::MAX >> (16 - layout.hits.len()) & !FIRST_VOICE;
            self.plain(chord[0], FIRST_VOICE, false);
            if others != 0 {
                self.add(self.softened(self.note(&ghost, 0, others, false), 55));
            }
            return;
        }
        for hit in &layout.hits {
            let note = self.note(chord[0], hit.degree, 1 << hit.voice, false);
            self.add(if hit.voice == 0 { note } else { self.softened(note, 85) });
        }
        for tone in &chord[1..] {
            self.add(self.note(tone, layout.hits[0].degree, FIRST_VOICE, true));
        }
    }

    /// A rhythm or an arpeggio, repeated or cut to fill the ornament's run.
    fn figure(&mut self, chord: &[&Tone], ornament: Ornament) {
        let (layout, leaf) = (self.layout, self.leaf);
        let cycle = layout.atoms(ornament.rule);
        let repeats = (0..).take_while(|_| !layout.hits.is_empty());
        let hits = repeats.flat_map(|repeat| {
            layout.hits.iter().map(move |hit| (layout.rate * (repeat * cycle + hit.slot), hit))
        });
        // A sliver of a last hit would be a click.
        let mut hits = hits
            .take_while(|&(time, _)| {
                time == Ticks::ZERO || time + layout.rate.scaled(1, 2) <= ornament.run
            })
            .enumerate()
            .peekable();

        // The player's timing fades over the run, so the figure meets the next note on the grid.
        let offset = self.offset(chord[0]);
        let played = |time: Ticks| {
            leaf.start + time + offset.scaled((ornament.run - time).0, ornament.run.0)
        };
        let over = leaf.start
            + ornament.run
            + if layout.in_place { Ticks::ZERO } else { layout.held(leaf) - layout.theme.step };
        let breaks_chord = layout.kind == Kind::Arpeggio && !layout.is_paper && chord.len() > 1;
        while let Some((count, (time, &Hit { voice, degree, .. }))) = hits.next() {
            let start = played(time);
            let next = hits.peek().map_or(over, |&(_, (time, _))| played(time));
            let end = if layout.ring && layout.kind == Kind::Arpeggio {
                over
            } else {
                next.min(start + chord[0].length)
            };
            let at = leaf.start + time;
            let accent = match () {
                () if count == 0 => 100,
                () if layout.theme.metre.beat_at(at).start == at => 92,
                () => 82,
            };
            let (tones, interval) = match () {
                () if breaks_chord => (
                    std::slice::from_ref(&chord[broken_chord(chord.len(), ornament.whim, count)]),
                    0,
                ),
                () if voice == 0 => (chord, degree),
                () => (&chord[..1], degree),
            };
            for (index, tone) in tones.iter().enumerate() {
                let note = GrownNote {
                    at,
                    start,
                    end,
                    ..self.note(tone, interval, 1 << voice, index > 0)
                };
                self.add(self.softened(note, accent));
            }
        }
    }
}

/// Which of `size` notes, highest first, a broken chord plays as its hit number `count`. Each
/// figure starts from the bass, which so keeps its place.
fn broken_chord(size: usize, whim: u8, count: usize) -> usize {
    let turn = count % (2 * size - 2);
    let from_bass = match whim % 4 {
        0 => count % size,
        1 => turn.min(2 * size - 2 - turn),
        2 => (size - count % size) % size,
        // The top note between each of the others, as in an Alberti bass.
        _ if turn % 2 == 1 => size - 1,
        _ => turn / 2,
    };
    size - 1 - from_bass
}
