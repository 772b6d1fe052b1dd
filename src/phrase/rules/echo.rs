//! The seed grafted on one of its own notes, and moved to that note's degree. In place, only a part
//! of it is played: from a beat to the bar line.

use super::rule::{Hearing, Pitches, Proposal, Rule};
use crate::operad::{Chance, ColoredPattern, Node};
use crate::phrase::analysis::{Theme, Tone};
use crate::phrase::layout::{Effect, Excerpt, Layout, Leaf};
use crate::phrase::terms::Kind;
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

pub(super) struct Echo {
    name: String,
    rule: ColoredPattern,
    /// The onsets of the seed with which it may come in when it is in place. Never empty.
    entries: Vec<usize>,
}

impl Echo {
    pub fn new(name: &str, rule: ColoredPattern, theme: &Theme) -> Self {
        let onsets = 0..theme.onsets.len();
        let mut entries: Vec<_> = onsets.filter(|&onset| may_start_a_beat(theme, onset)).collect();
        if entries.is_empty() {
            entries.push(0);
        }
        Self { name: name.to_owned(), rule, entries }
    }

    /// The onset of the seed with which it comes in, to fill `span`.
    fn entry(&self, theme: &Theme, span: Span, chance: &mut Chance) -> Option<usize> {
        let Theme { step, metre, length, instrument, .. } = *theme;
        let suits = |&entry: &usize| {
            let from = step * theme.onsets[entry].slot;
            let leaves_no_hole = from + span.length() <= length || entry == self.entries[0];
            let moved = from % metre.bar() - span.start % metre.bar();
            leaves_no_hole && instrument.may_move_by(moved, metre)
        };
        let (before, after) = self.entries.split_at(chance.below(self.entries.len()));
        after.iter().chain(before).copied().find(suits)
    }
}

impl Rule for Echo {
    fn kind(&self) -> Kind {
        Kind::Echo
    }

    fn name(&self, _: bool) -> String {
        self.name.clone()
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        self.rule.in_voices(voices)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        // It would take the place of what an earlier step has made.
        if leaf.is_changed() {
            return None;
        }
        let theme = layout.theme;
        let shift = theme.instrument.interval(layout.degree(leaf).0);
        let in_place = || {
            let mut chance = layout.chance_at(leaf);
            let span = span_in_place(theme, leaf, &mut chance)?;
            let entry = self.entry(theme, span, &mut chance)?;
            Some(Excerpt {
                span,
                entry,
                allowed: struck_chord(layout, leaf).unwrap_or(leaf.allowed),
            })
        };
        layout.place_echo(leaf, node, shift, in_place, out)
    }

    /// It should join its neighbours without a leap.
    fn appeal(&self, layout: &Layout, &Proposal { leaf, new, next, .. }: &Proposal) -> usize {
        let leap = |from: Option<&Leaf>, to: Option<&Leaf>| {
            let degrees = from.zip(to).map(|(from, to)| (layout.degree(from), layout.degree(to)));
            degrees.map_or(0, |(from, to)| from.0.abs_diff(to.0) as usize)
        };
        let echoed = || new.iter().filter(|new| new.bud.is_some());
        let leaps = leap(Some(leaf), echoed().next()) + leap(echoed().next_back(), next);
        let tenths_of_an_octave = leaps * 10 / layout.theme.key.scale.degrees_per_octave() as usize;
        Proposal::BEST * 40 / tenths_of_an_octave.saturating_pow(2).saturating_add(40) / 2
    }

    fn hearing(&self, _: &Layout) -> Hearing {
        Hearing { pitches: Pitches::OfTheSeed, lengths: false }
    }
}

/// From a beat to the bar line. A downbeat is never replaced: a note on one, or off the beat, keeps
/// its start, and the echo answers it on a later beat before the next note.
fn span_in_place(theme: &Theme, leaf: &Leaf, chance: &mut Chance) -> Option<Span> {
    let (metre, next) = (theme.metre, leaf.start + leaf.gap);
    let bar = Span::tile(Ticks::ZERO, metre.bar(), next - Ticks::ONE);
    let first = bar.start + (leaf.start - bar.start).max(Ticks::ONE).ceil(metre.beat());
    let beats = (next - first).ceil(metre.beat()) / metre.beat();
    let choice = if first == leaf.start { 0 } else { chance.below(beats.max(1) as usize) as i64 };
    (beats > 0).then(|| Span::new(first + metre.beat() * choice, bar.end.min(leaf.limit)))
}

/// An echo on a chord keeps to that chord, so the song's harmony holds.
fn struck_chord(layout: &Layout, leaf: &Leaf) -> Option<Classes> {
    let class = |tone: &Tone| layout.theme.cents(tone.degree, tone.accidental).class();
    let classes: Classes = layout.tones(leaf).iter().map(class).collect();
    let is_a_chord = layout.theme.instrument.is_pitched() && classes.count() >= 3;
    (is_a_chord && leaf.shift == 0).then_some(classes)
}

/// Whether an onset is on a beat, or keeps the groove when it is moved to one: the next beat is
/// struck all the same, and long and short do not change places, as they would in a swing.
fn may_start_a_beat(theme: &Theme, onset: usize) -> bool {
    let time = |onset: usize| theme.step * theme.onsets[onset].slot;
    let beat = theme.metre.beat_at(time(onset));
    if beat.start == time(onset) {
        return true;
    }
    let played = |onset: usize| time(onset) + theme.tones(onset)[0].offset;
    let slack = theme.step.scaled(1, 6);
    let is_midway = |before, now: Ticks, after| ((now - before) - (after - now)).abs() <= slack;
    let a_beat_later = time(onset) + theme.metre.beat();
    theme.onsets.binary_search_by_key(&a_beat_later, |it| theme.step * it.slot).is_ok()
        && (is_midway(beat.start, played(onset), beat.end)
            || onset > 0 && is_midway(played(onset - 1), played(onset), played(onset + 1)))
}
