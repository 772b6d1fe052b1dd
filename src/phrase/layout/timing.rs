//! How time moves. In place, a graft takes the time of the notes that it covers. Otherwise each of
//! its atoms takes a step and later notes make way, as in the paper.

use super::context::{Layout, Timing};
use super::leaf::{Edit, Effect, Leaf, Ornament};
use crate::operad::{Node, RuleId};
use crate::phrase::analysis::Tone;
use crate::phrase::terms::Kind;
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

/// Any count of styles up to six divides it.
const STYLES: usize = 240;

impl Layout<'_> {
    /// Whether a graft moves the notes after it. Rules need not ask: only the search does, to know
    /// what it may remember.
    pub fn pushes(&self) -> bool {
        self.timing != Timing::InPlace
    }

    /// Whether an ornament makes later notes earlier. Only the empty rhythm does.
    pub fn pulls_back(&self) -> bool {
        self.pushes() && self.can_remove_notes
    }

    /// How far a rule of this `kind` would push later notes.
    pub fn push_of(&self, rule: RuleId, kind: Kind) -> Ticks {
        let pushes = self.pushes() && !kind.keeps_to_its_time();
        if pushes { self.theme.step * (self.atoms(rule) - 1) } else { Ticks::ZERO }
    }

    /// Whether a note may be moved into its neighbour's time, which it may if that stays put.
    pub fn may_touch_neighbours(&self) -> bool {
        !self.pushes()
    }

    /// Whether `next` comes in just as the time of `leaf` is over.
    pub fn leads_into(&self, leaf: &Leaf, next: &Leaf) -> bool {
        self.pushes() || next.entry == leaf.start + leaf.gap
    }

    /// Motifs fill a phrase fast, and only a bar whose end is still plain can take an echo.
    pub fn blocks_an_echo(&self, span: Span) -> bool {
        let metre = self.theme.metre;
        let to_bar_line = metre.bar() - (span.end - Ticks::ONE) % metre.bar();
        self.plays_motifs && !self.pushes() && to_bar_line <= metre.beat()
    }

    /// The effect of `node` on `leaf` when each of its atoms takes a step.
    fn pushing(&self, leaf: &Leaf, node: Node) -> Effect {
        let step = self.theme.step;
        Effect::pushing(leaf.start, step * self.atoms(node.rule), step)
    }

    /// Puts an ornament on `leaf`. `in_place` says how long it goes on if it moves no other note,
    /// or that it cannot.
    pub fn place_ornament(
        &self,
        leaf: &Leaf,
        node: Node,
        in_place: impl FnOnce() -> Option<Ticks>,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        self.lead(self.tones(leaf), 0)?;
        let effect = if self.pushes() {
            self.pushing(leaf, node)
        } else {
            Effect::covering(Span::new(leaf.start, leaf.limit.min(leaf.start + in_place()?)))
        };
        let style = if self.is_plain() { 0 } else { self.chance_at(leaf).below(STYLES) as u8 };
        let ornament = Ornament { rule: node.rule, style, run: effect.span.length() };
        out.push(Leaf { bud: None, ornament: Some(ornament), ..*leaf });
        Some(effect)
    }

    /// Beside a player, a run takes only the last beat of a long note, and only the top of a chord.
    /// This is where it starts then.
    pub(super) fn flourish_from(
        &self,
        leaf: &Leaf,
        ornament: Ornament,
        kind: Kind,
    ) -> Option<Ticks> {
        let is_a_run = matches!(kind, Kind::Arpeggio | Kind::Rhythm);
        let length = self.theme.metre.beat().max(self.rate * 3);
        let from = (leaf.start + ornament.run - length).ceil(self.rate);
        (self.is_sparing && is_a_run && self.theme.instrument.sustains())
            .then_some(if from > leaf.start { from } else { leaf.start })
    }

    /// The effect of an edit that takes `span`, which lies within its note's own time.
    pub fn place_edit(&self, span: Span, last_start: Ticks) -> Effect {
        // A neighbour that has come early may lie in that time, and must not be run over.
        let covers = if self.pushes() { Span::ALWAYS.start } else { last_start + Ticks::ONE };
        Effect { covers, ..Effect::within(span) }
    }

    /// Adds all the seed, timed and moved like `model`.
    pub fn place_seed(&self, model: &Leaf, node: Node, out: &mut Vec<Leaf>) -> Effect {
        self.copy_seed(model, node, 0, out);
        self.pushing(model, node)
    }

    /// Grafts the seed on `leaf`, `shift` degrees away. If that may move no other note, `in_place`
    /// says which part of it there is room for.
    pub fn place_echo(
        &self,
        leaf: &Leaf,
        node: Node,
        shift: i64,
        in_place: impl FnOnce() -> Option<Excerpt>,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        let model = Leaf { shift, is_added: true, ..*leaf };
        if self.pushes() {
            return Some(self.place_seed(&model, node, out));
        }
        let Excerpt { span, entry, allowed } = in_place()?;
        if span.start > leaf.start {
            out.push(Leaf { bud: None, limit: span.start, gap: span.start - leaf.start, ..*leaf });
        }
        let start = span.start - self.theme.step * self.theme.onsets[entry].slot;
        self.copy_seed(&Leaf { start, limit: span.end, allowed, ..model }, node, entry, out);
        Some(Effect::covering(span))
    }

    /// Adds the seed's onsets from number `first` on.
    fn copy_seed(&self, model: &Leaf, node: Node, first: usize, out: &mut Vec<Leaf>) {
        let (theme, first_leaf) = (self.theme, out.len());
        for (index, onset) in theme.onsets.iter().enumerate().skip(first) {
            let start = model.start + theme.step * onset.slot;
            if start >= model.limit && !self.pulls_back() {
                break;
            }
            let gap = theme.step * theme.gap(index);
            let gap = if self.pushes() { gap } else { gap.min(model.limit - start) };
            let (bud, onset) = (Some(node.input(index)), index as u16);
            let (id, edit) = (model.id.child(onset.into()), Edit::default());
            out.push(Leaf {
                bud,
                id,
                guest: None,
                strike: None,
                onset,
                start,
                gap,
                entry: start,
                nudge: 0,
                edit,
                ..*model
            });
        }
        self.settle(&mut out[first_leaf..]);
    }

    /// Fits a new line to its chords, unless later grafts may yet push it to others.
    pub fn settle(&self, line: &mut [Leaf]) {
        if !self.pushes() {
            self.fit_line(line);
        }
    }

    /// Fits the lines that [`Self::settle`] could not, now that all grafts are known.
    pub fn settle_pushed<T>(&self, leaves: &mut [(Leaf, T)]) {
        if !self.pushes() {
            return;
        }
        let line_of = |it: &Leaf| (it.is_added, it.shift, it.guest);
        for run in leaves.chunk_by_mut(|(a, _), (b, _)| line_of(a) == line_of(b)) {
            let mut line = Vec::from_iter(run.iter().map(|&(leaf, _)| leaf));
            self.fit_line(&mut line);
            run.iter_mut().zip(line).for_each(|((leaf, _), fitted)| *leaf = fitted);
        }
    }

    /// Where a note that would last to `end` ends under an ornament that holds it.
    pub fn end_of_held(&self, leaf: &Leaf, ornament: Ornament, end: Ticks) -> Ticks {
        if self.pushes() {
            end + ornament.run - self.theme.step
        } else {
            end.max(leaf.start + ornament.run)
        }
    }

    /// Where the last note of a run ends. One that pushes has its note's rests after it.
    pub fn end_of_run(&self, leaf: &Leaf, ornament: Ornament) -> Ticks {
        let rests = if self.pushes() { self.held(leaf) - self.theme.step } else { Ticks::ZERO };
        leaf.start + ornament.run + rests
    }

    /// Whether notes have nothing that the paper's model lacks: no accents, no time off the grid and
    /// no accompaniment.
    pub(super) fn is_plain(&self) -> bool {
        self.timing == Timing::Paper
    }

    /// How far from the grid `tone` is played.
    pub fn offset(&self, tone: &Tone) -> Ticks {
        if self.is_plain() { Ticks::ZERO } else { tone.offset }
    }
}

/// The part of the seed that an echo plays in place.
pub(crate) struct Excerpt {
    pub span: Span,
    /// The onset that it comes in with.
    pub entry: usize,
    /// The pitches that it keeps to.
    pub allowed: Classes,
}
