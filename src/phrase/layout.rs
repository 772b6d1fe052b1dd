//! What every rule needs in order to place its leaves: the theme, the timing, and the other rules.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use super::fit::Fitting;
use super::instrument::Piece;
use super::leaf::{Edit, Effect, Leaf, NoteId};
use super::rules::Rules;
use super::theme::Tone;
use super::timing::Timing;
use super::{Recipe, Theme};
use crate::operad::{Bud, Chance, Degree, Mode, Node};
use crate::pitch::Cents;
use crate::settings::Drum;
use crate::time::Ticks;

pub(super) struct Layout<'a> {
    pub theme: &'a Theme,
    pub rules: &'a Rules,
    pub timing: Timing,
    /// The time from one atom of an ornament to the next.
    pub rate: Ticks,
    /// In Colored mode a graft is a motif, and is played alike in every section.
    pub plays_motifs: bool,
    /// `None` with Fit off.
    pub fitting: Option<Fitting<'a>>,
    /// What Spread allows.
    pub range: RangeInclusive<Cents>,
    /// Which piece of a kit takes the ornaments.
    drum: Drum,
    /// How often each bar has been rerolled. Growth itself runs before this is set.
    pub rerolls: OnceCell<Vec<u16>>,
    stream: u64,
}

impl<'a> Layout<'a> {
    pub fn new(theme: &'a Theme, rules: &'a Rules, recipe: &Recipe) -> Self {
        let settings = &recipe.settings;
        let timing = Timing::of(settings);
        let rate = match settings.rate.ticks() {
            _ if timing.pushes() => theme.step,
            Some(rate) => rate,
            None => theme.instrument.auto_rate(theme.step),
        };
        let plays_motifs = settings.mode == Mode::Colored;
        let has_a_kit = !theme.instrument.is_pitched() && timing != Timing::Paper;
        Self {
            theme,
            rules,
            timing,
            rate,
            plays_motifs,
            fitting: None,
            range: theme.instrument.range(theme.range(settings.spread)),
            drum: if has_a_kit { settings.drum } else { Drum::Top },
            rerolls: OnceCell::new(),
            stream: recipe.stream(),
        }
    }

    /// Whether an ornament makes later notes earlier. Only the empty rhythm does.
    pub fn pulls_back(&self) -> bool {
        self.timing.pushes() && self.rules.can_remove_notes()
    }

    /// What section number `section` is grafted on. It starts at `origin`, and may last for `limit`.
    pub fn root(&self, section: usize, origin: Ticks, limit: Ticks) -> Leaf {
        Leaf {
            bud: Some(Bud::ROOT),
            section: section as u16,
            origin,
            id: NoteId::default(),
            guest: None,
            drift: 0,
            edit: Edit::default(),
            onset: 0,
            shift: 0,
            nudge: 0,
            is_added: false,
            start: Ticks::ZERO,
            gap: self.theme.step,
            entry: Ticks::ZERO,
            limit,
            ornament: None,
            allowed: self.theme.allowed,
        }
    }

    pub fn tones(&self, leaf: &Leaf) -> &'a [Tone] {
        leaf.tones(self.theme)
    }

    pub fn degree(&self, leaf: &Leaf) -> Degree {
        Degree(self.tones(leaf)[0].degree.0 + leaf.shift + i64::from(leaf.edit.degrees))
    }

    pub fn top_length(&self, leaf: &Leaf) -> Ticks {
        leaf.top_length(self.theme)
    }

    /// Which of `tones` takes an ornament in this `style`. `None` if a hit lacks the chosen drum.
    pub fn lead(&self, tones: &[Tone], style: u8) -> Option<usize> {
        let piece = match self.drum {
            Drum::Top => return Some(0),
            Drum::Any => return Some(usize::from(style) % tones.len()),
            Drum::Kick => Piece::Kick,
            Drum::Snare => Piece::Snare,
            Drum::Hats => Piece::Hat,
            Drum::Toms => Piece::Tom,
        };
        tones
            .iter()
            .position(|tone| Piece::of(self.theme.cents(tone.degree, 0).nearest_key()) == piece)
    }

    pub fn held(&self, leaf: &Leaf) -> Ticks {
        leaf.held(self.theme)
    }

    /// Grafts `node` on `leaf`, and adds what takes its place to `out`. `None` if it has no room.
    pub fn sprout(&self, leaf: &Leaf, node: Node, out: &mut Vec<Leaf>) -> Option<Effect> {
        self.rules[node.rule].sprout(self, leaf, node, out)
    }

    pub fn fitted(self, fitting: Option<Fitting<'a>>) -> Self {
        Self { fitting, ..self }
    }

    /// Fits leaves that follow one another to their chords, if they are of a kind that moves so.
    pub fn fit_line(&self, leaves: &mut [Leaf]) {
        if let Some(fitting) = &self.fitting
            && leaves.first().is_some_and(|first| fitting.is_fitted_as_a_line(first))
        {
            fitting.fit_line(leaves);
        }
    }

    /// Whether a leaf's top note is a tone of its chord. With Fit off, every note counts as one.
    pub fn is_a_chord_tone(&self, leaf: &Leaf) -> bool {
        self.fitting
            .as_ref()
            .is_none_or(|fitting| fitting.home_palette(leaf).tones.has(fitting.top_pitch(leaf)))
    }

    /// The effect of `node` on `leaf` when each of its atoms takes a step.
    pub fn pushing(&self, leaf: &Leaf, node: Node) -> Effect {
        let step = self.theme.step;
        Effect::pushing(leaf.start, step * self.rules.atoms(node.rule), step)
    }

    /// For the choices that a derivation does not record. They go with the note that is grafted
    /// on, so no later step changes them.
    pub fn chance_at(&self, leaf: &Leaf) -> Chance {
        let section = if self.plays_motifs { 0 } else { u64::from(leaf.section) };
        let note = u64::from(leaf.onset) << 10 | (leaf.shift as u64 & 0x3ff);
        let bar = || ((leaf.origin + leaf.start) / self.theme.metre.bar()) as usize;
        let rerolls =
            self.rerolls.get().and_then(|all| all.get(bar())).map_or(0, |&count| u64::from(count));
        Chance::new(self.stream ^ section << 56 ^ note << 36 ^ rerolls << 20)
    }

    /// What is left of a leaf when an earlier graft takes the time until `covered`.
    pub fn give_way(&self, leaf: Leaf, covered: Ticks) -> Option<Leaf> {
        if leaf.entry >= covered {
            return Some(leaf);
        }
        let outlasts = self.theme.instrument.sustains()
            && leaf.start + self.held(&leaf) >= covered + self.theme.step;
        outlasts.then_some(Leaf { bud: None, entry: covered, ..leaf })
    }
}
