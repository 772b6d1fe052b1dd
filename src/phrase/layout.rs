//! Where in time a derivation puts each of the seed's onsets. This is the one way from a derivation
//! to time, for Paper and Guided alike, and Align is its timing.

use super::theme::Tone;
use super::{Graft, Kind, Theme};
use crate::operad::{Bud, BudSystem, Chance, Degree, Derivation, Mode, Node, RuleId};
use crate::pitch::Classes;
use crate::settings::{Align, Growth, Settings};
use crate::time::{Span, Ticks};

/// An onset of the seed where a derivation has put it, with its ornament if it has one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Leaf {
    /// `None` once nothing more can be grafted here.
    pub bud: Option<Bud>,
    pub onset: u16,
    /// The degrees that echoes have moved it by.
    pub shift: i64,
    pub start: Ticks,
    /// The time until the next onset.
    pub gap: Ticks,
    /// When it comes in. That is after `start` if an earlier graft took its first steps.
    pub entry: Ticks,
    /// It must be over by then.
    pub limit: Ticks,
    pub ornament: Option<Ornament>,
    /// The pitches that it keeps to.
    pub harmony: Classes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ornament {
    pub rule: RuleId,
    /// Chooses among the ways to play it, where there are several.
    pub whim: u8,
    /// How long it goes on.
    pub run: Ticks,
}

/// What a graft does to the leaves after it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effect {
    /// The time that it takes up itself.
    pub span: Span,
    /// Those before this give way.
    pub covers: Ticks,
    /// They start this much later.
    pub pushes: Ticks,
}

/// An atom of an ornament that is struck.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hit {
    pub slot: i64,
    pub voice: usize,
    pub degree: i64,
}

/// A system around a theme, and how its grafts are timed.
pub(super) struct Layout<'a> {
    pub theme: &'a Theme,
    pub system: BudSystem,
    pub kind: Kind,
    pub in_place: bool,
    pub is_paper: bool,
    pub ring: bool,
    /// The time from one atom of an ornament to the next.
    pub rate: Ticks,
    /// Those of the first ornament, in order. All holds have the same one.
    pub hits: Vec<Hit>,
    /// The onsets of the seed with which an echo in place may come in. Never empty.
    echo_entries: Vec<usize>,
    /// In Colored mode a graft is a motif, and is played alike in every section.
    pub plays_motifs: bool,
    stream: u64,
}

impl<'a> Layout<'a> {
    pub fn new(theme: &'a Theme, system: BudSystem, settings: &Settings, stream: u64) -> Self {
        let is_paper = settings.growth == Growth::Paper;
        let in_place = !is_paper && settings.align == Align::InPlace;
        let automatic =
            if theme.step.is_triplet() { Ticks::SIXTEENTH.scaled(2, 3) } else { Ticks::SIXTEENTH };
        // A drum roll takes no time from the hits after it, so it must be faster than they are.
        let automatic =
            if theme.is_drums { automatic.min(theme.step.scaled(1, 2)) } else { automatic };
        let rate = if in_place { settings.rate.ticks().unwrap_or(automatic) } else { theme.step };
        let ornament = system
            .rule_ids()
            .find(|rule| rule.is_ornament())
            .map(|rule| system.rule(rule).pattern());
        let voices = ornament.iter().flat_map(|pattern| pattern.voices().enumerate());
        let hits = voices.flat_map(|(voice, atoms)| {
            atoms
                .zip(0..)
                .filter_map(move |(atom, slot)| Some(Hit { slot, voice, degree: atom?.0 }))
        });
        let hits = hits.collect();
        Self {
            theme,
            system,
            kind: settings.system.kind(),
            in_place,
            is_paper,
            ring: settings.ring && !is_paper,
            rate,
            hits,
            echo_entries: echo_entries(theme),
            plays_motifs: settings.mode == Mode::Colored,
            stream,
        }
    }

    pub fn kind_of(&self, rule: RuleId) -> Kind {
        match rule {
            RuleId::SEED => Kind::Seed,
            RuleId::ECHO => Kind::Echo,
            _ => self.kind,
        }
    }

    pub fn atoms(&self, rule: RuleId) -> i64 {
        self.system.rule(rule).pattern().length() as i64
    }

    /// Whether an ornament makes later notes earlier. Only the empty rhythm does.
    pub fn pulls_back(&self) -> bool {
        !self.in_place && self.hits.is_empty()
    }

    /// What a section that ends at `limit` is grafted on.
    pub fn root(&self, limit: Ticks) -> Leaf {
        let (start, gap) = (Ticks::ZERO, self.theme.step);
        Leaf {
            bud: Some(Bud::ROOT),
            onset: 0,
            shift: 0,
            start,
            gap,
            entry: start,
            limit,
            ornament: None,
            harmony: self.theme.certain,
        }
    }

    pub fn degree(&self, leaf: &Leaf) -> Degree {
        Degree(self.theme.tones(leaf.onset.into())[0].degree.0 + leaf.shift)
    }

    /// The degrees by which an echo on `leaf` moves the seed.
    pub fn echo_shift(&self, leaf: &Leaf) -> i64 {
        if self.theme.is_drums { 0 } else { self.degree(leaf).0 }
    }

    /// How long a leaf's top note lasts, in whole steps.
    pub fn held(&self, leaf: &Leaf) -> Ticks {
        let length = self.theme.tones(leaf.onset.into())[0].length;
        length.round(self.theme.step).max(self.theme.step).min(leaf.gap)
    }

    /// Grafts `node` on `leaf`, and adds what takes its place to `out`. `None` if it has no room.
    pub fn sprout(
        &self,
        leaf: &Leaf,
        node: Node,
        section: usize,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        let length = self.theme.step * self.atoms(node.rule);
        let pushed = Effect {
            span: Span::new(leaf.start, leaf.start + length),
            covers: -Ticks::FOREVER,
            pushes: length - self.theme.step,
        };
        let in_place = |span: Span| Effect { span, covers: span.end, pushes: Ticks::ZERO };
        if node.rule.is_ornament() {
            let run = if self.in_place { self.run_in_place(leaf, node.rule) } else { length };
            let whim = if self.is_paper { 0 } else { self.whims(leaf, section).below(240) as u8 };
            out.push(Leaf {
                bud: None,
                ornament: Some(Ornament { rule: node.rule, whim, run }),
                ..*leaf
            });
            return Some(if self.in_place {
                in_place(Span::new(leaf.start, leaf.start + run))
            } else {
                pushed
            });
        }
        if node.rule == RuleId::SEED {
            self.copy_seed(leaf, node, 0, out);
            return Some(pushed);
        }
        let shift = self.echo_shift(leaf);
        if !self.in_place {
            self.copy_seed(&Leaf { shift, ..*leaf }, node, 0, out);
            return Some(pushed);
        }
        let mut whims = self.whims(leaf, section);
        let span = self.echo_in_place(leaf, &mut whims)?;
        let entry = self.echo_entry(span, &mut whims)?;
        if span.start > leaf.start {
            out.push(Leaf { bud: None, limit: span.start, gap: span.start - leaf.start, ..*leaf });
        }
        let start = span.start - self.theme.step * self.theme.onsets[entry].slot;
        let harmony = self.chord_classes(leaf).unwrap_or(leaf.harmony);
        self.copy_seed(&Leaf { shift, start, limit: span.end, harmony, ..*leaf }, node, entry, out);
        Some(in_place(span))
    }

    /// The choices that a derivation does not record. They go with the note that is grafted on, so
    /// no later step changes them.
    fn whims(&self, leaf: &Leaf, section: usize) -> Chance {
        let section = if self.plays_motifs { 0 } else { section as u64 };
        let note = u64::from(leaf.onset) << 10 | (leaf.shift as u64 & 0x3ff);
        Chance::new(self.stream ^ section << 56 ^ note << 36)
    }

    /// The onset of the seed with which an echo comes in, to fill `span`.
    fn echo_entry(&self, span: Span, whims: &mut Chance) -> Option<usize> {
        let Theme { step, metre, length, is_drums, .. } = *self.theme;
        let suits = |&entry: &usize| {
            let from = step * self.theme.onsets[entry].slot;
            let leaves_no_hole = from + span.length() <= length || entry == self.echo_entries[0];
            // Drums move by two beats at a time, so the snare stays on the backbeat.
            let moved = from % metre.bar() - span.start % metre.bar();
            leaves_no_hole && (!is_drums || moved.is_on(metre.beat() * 2))
        };
        let (before, after) = self.echo_entries.split_at(whims.below(self.echo_entries.len()));
        after.iter().chain(before).copied().find(suits)
    }

    /// The seed's onsets from number `first` on, timed and moved like `model`.
    fn copy_seed(&self, model: &Leaf, node: Node, first: usize, out: &mut Vec<Leaf>) {
        let step = self.theme.step;
        for (index, onset) in self.theme.onsets.iter().enumerate().skip(first) {
            let start = model.start + step * onset.slot;
            if start >= model.limit && !self.pulls_back() {
                break;
            }
            let gap = step * self.theme.gap(index);
            let gap = if self.in_place { gap.min(model.limit - start) } else { gap };
            out.push(Leaf {
                bud: Some(node.input(index)),
                onset: index as u16,
                start,
                gap,
                entry: start,
                ..*model
            });
        }
    }

    /// An echo on a chord keeps to that chord, so the song's harmony holds.
    fn chord_classes(&self, leaf: &Leaf) -> Option<Classes> {
        let tones = self.theme.tones(leaf.onset.into());
        let class = |tone: &Tone| self.theme.cents(tone.degree, tone.accidental).class();
        let classes: Classes = tones.iter().map(class).collect();
        (!self.theme.is_drums && leaf.shift == 0 && classes.count() >= 3).then_some(classes)
    }

    /// From a beat to the bar line. A downbeat is never replaced: a note on one, or off the beat,
    /// keeps its head, and the echo answers it on a later beat before the next note.
    fn echo_in_place(&self, leaf: &Leaf, whims: &mut Chance) -> Option<Span> {
        let metre = self.theme.metre;
        let next = leaf.start + leaf.gap;
        let bar = Span::tile(Ticks::ZERO, metre.bar(), next - Ticks::ONE);
        let first = bar.start + (leaf.start - bar.start).max(Ticks::ONE).ceil(metre.beat());
        let beats = (next - first).ceil(metre.beat()) / metre.beat();
        let choice =
            if first == leaf.start { 0 } else { whims.below(beats.max(1) as usize) as i64 };
        (beats > 0).then(|| Span::new(first + metre.beat() * choice, bar.end.min(leaf.limit)))
    }

    /// Until the end of hit number `count`, from 1, with the figure repeated if need be.
    pub fn time_of_hits(&self, rule: RuleId, count: usize) -> Option<Ticks> {
        let repeats = (count - 1).checked_div(self.hits.len())? as i64;
        let slot = self.hits[(count - 1) % self.hits.len()].slot;
        Some(self.rate * (repeats * self.atoms(rule) + slot + 1))
    }

    fn run_in_place(&self, leaf: &Leaf, rule: RuleId) -> Ticks {
        let (held, step) = (self.held(leaf), self.theme.step);
        let run = match (self.kind, self.hits.as_slice()) {
            (Kind::Hold, _) => held + step * (self.atoms(rule) - 1),
            (Kind::Harmony, _) | (_, []) => held,
            (_, hits) => {
                let showing = |count| self.time_of_hits(rule, count).unwrap_or_default();
                let (least, whole) = (showing(2), showing(hits.len().max(2)));
                let metre = self.theme.metre;
                let to_beat = (metre.beat_at(leaf.start).end - leaf.start).max(leaf.gap);
                let to_bar = (metre.bar() - leaf.start % metre.bar()).max(leaf.gap);
                // It stops at the next beat if it can be made out by then, and always at the bar line.
                let room = match () {
                    () if self.theme.is_drums => leaf.gap,
                    () if whole <= metre.beat() && least <= to_beat => to_beat,
                    () => to_bar,
                };
                held.max(whole.ceil(step).min(room))
            }
        };
        run.min(leaf.limit - leaf.start)
    }

    /// What is left of a leaf when an earlier graft takes the time until `covered`.
    pub fn give_way(&self, leaf: Leaf, covered: Ticks) -> Option<Leaf> {
        if leaf.entry >= covered {
            return Some(leaf);
        }
        let outlasts =
            leaf.start + self.held(&leaf) >= covered + self.theme.step && !self.theme.is_drums;
        outlasts.then_some(Leaf { bud: None, entry: covered, ..leaf })
    }

    /// Visits the leaves of one section that start before `limit`, each with its place in `grafts`.
    pub fn walk(
        &self,
        tree: &Derivation,
        section: usize,
        limit: Ticks,
        grafts: &mut Vec<Graft>,
        visit: impl FnMut(&Leaf, u32, Kind),
    ) {
        let (covered, pushed) = (-Ticks::FOREVER, Ticks::ZERO);
        let mut walk = Walk {
            layout: self,
            tree,
            section,
            grafts,
            visit,
            covered,
            pushed,
            leaves: Vec::new(),
        };
        walk.descend(self.root(limit), None);
    }
}

/// Those on a beat, and those that keep the groove when they are moved to one: the next beat is
/// struck all the same, and long and short do not change places, as they would in a swing.
fn echo_entries(theme: &Theme) -> Vec<usize> {
    let (beat, slack) = (theme.metre.beat(), theme.step.scaled(1, 6));
    let time = |onset: usize| theme.step * theme.onsets[onset].slot;
    let played = |onset: usize| time(onset) + theme.tones(onset)[0].offset;
    let is_midway = |before, now: Ticks, after| ((now - before) - (after - now)).abs() <= slack;
    let keeps_the_groove = |&onset: &usize| {
        let own_beat = theme.metre.beat_at(time(onset));
        let strikes_the_next = theme
            .onsets
            .binary_search_by_key(&(time(onset) + beat), |it| theme.step * it.slot)
            .is_ok();
        own_beat.start == time(onset)
            || strikes_the_next
                && (is_midway(own_beat.start, played(onset), own_beat.end)
                    || onset > 0 && is_midway(played(onset - 1), played(onset), played(onset + 1)))
    };
    let mut entries: Vec<_> = (0..theme.onsets.len()).filter(keeps_the_groove).collect();
    entries.resize(entries.len().max(1), 0);
    entries
}

struct Walk<'a, Visit> {
    layout: &'a Layout<'a>,
    tree: &'a Derivation,
    section: usize,
    grafts: &'a mut Vec<Graft>,
    visit: Visit,
    covered: Ticks,
    pushed: Ticks,
    /// The leaves of every graft on the way down, one graft after another.
    leaves: Vec<Leaf>,
}

impl<Visit: FnMut(&Leaf, u32, Kind)> Walk<'_, Visit> {
    /// Each step adds at most one level, so this goes no deeper than k.
    fn descend(&mut self, leaf: Leaf, parent: Option<u32>) {
        if leaf.start >= leaf.limit {
            return;
        }
        let first = self.leaves.len();
        let node = leaf.bud.and_then(|bud| self.tree.node(bud));
        let sprouted = node.and_then(|node| {
            Some((node, self.layout.sprout(&leaf, node, self.section, &mut self.leaves)?))
        });
        let Some((node, effect)) = sprouted else {
            if let Some((leaf, graft)) = self.layout.give_way(leaf, self.covered).zip(parent) {
                (self.visit)(&leaf, graft, self.grafts[graft as usize].kind);
            }
            return;
        };
        let graft = self.grafts.len();
        self.grafts.push(Graft {
            span: effect.span,
            kind: self.layout.kind_of(node.rule),
            rule: Some(node.rule),
            parent,
        });
        let pushed_before = self.pushed;
        for index in first..self.leaves.len() {
            let child = self.leaves[index].pushed(self.pushed - pushed_before);
            let is_head = child.start < effect.span.start;
            self.descend(child, if is_head { parent } else { Some(graft as u32) });
        }
        self.leaves.truncate(first);
        self.grafts[graft].span.end += self.pushed - pushed_before;
        self.pushed += effect.pushes;
        self.covered = self.covered.max(effect.covers);
    }
}

impl Leaf {
    pub fn pushed(self, by: Ticks) -> Self {
        Self { start: self.start + by, entry: self.entry + by, ..self }
    }
}
