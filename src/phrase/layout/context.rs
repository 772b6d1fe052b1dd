//! What is the same for every leaf of a phrase, and a leaf's plain properties.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use super::fitting::Fitting;
use super::leaf::{Edit, Leaf};
use crate::capture::Part;
use crate::operad::{Bud, BudSystem, Chance, Degree, Mode, RuleId};
use crate::phrase::analysis::{Accent, Piece, Theme, Tone};
use crate::phrase::recipe::Recipe;
use crate::phrase::terms::NoteId;
use crate::pitch::Cents;
use crate::settings::{Align, Drum, Growth};
use crate::time::Ticks;

/// How a derivation becomes time, as Growth and Align choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timing {
    /// A graft moves no other note. It takes the time of those that it covers.
    InPlace,
    /// Each atom of a graft takes a step, and later notes make way.
    Pushed,
    /// As `Pushed`, and with nothing that the paper's model lacks: no accents, no time off the
    /// grid and no accompaniment.
    Paper,
}

pub(crate) struct Layout<'a> {
    pub theme: &'a Theme,
    pub system: &'a BudSystem,
    /// A rule of `system` deletes its note.
    pub can_remove_notes: bool,
    pub(super) timing: Timing,
    /// The time from one atom of an ornament to the next.
    pub rate: Ticks,
    /// In Colored mode a graft is a motif, and is played alike in every section.
    pub(super) plays_motifs: bool,
    /// `None` with Fit off.
    pub fitting: Option<Fitting<'a>>,
    /// A player has the part, and the systems only put in a word.
    pub is_sparing: bool,
    /// What Spread allows.
    pub range: RangeInclusive<Cents>,
    /// Which piece of a kit takes the ornaments.
    drum: Drum,
    /// How often each bar has been rerolled. Growth itself runs before this is set.
    pub rerolls: OnceCell<Vec<u16>>,
    stream: u64,
}

impl<'a> Layout<'a> {
    pub fn new(
        recipe: &Recipe,
        theme: &'a Theme,
        system: &'a BudSystem,
        can_remove_notes: bool,
    ) -> Self {
        let settings = &recipe.settings;
        let timing = match (settings.growth, settings.align) {
            (Growth::Paper, _) => Timing::Paper,
            (Growth::Guided, Align::InPlace) => Timing::InPlace,
            (Growth::Guided, Align::Section | Align::Off) => Timing::Pushed,
        };
        let is_sparing = theme.played_as.is_some() && settings.player > 0;
        let rate = match settings.rate.ticks() {
            _ if timing != Timing::InPlace => theme.step,
            Some(rate) => rate,
            None if theme.played_as == Some(Part::Bass) => theme.long_value(),
            // Beside a player, a part of eighths stays one.
            None if is_sparing && theme.groove().light_onsets * 3 < theme.onsets.len() => {
                if theme.instrument.sustains() {
                    theme.long_value()
                } else {
                    theme.long_value().scaled(1, 2)
                }
            }
            None => theme.instrument.auto_rate(theme.step),
        };
        let plays_motifs = settings.mode == Mode::Colored;
        let has_a_kit = !theme.instrument.is_pitched() && timing != Timing::Paper;
        Self {
            theme,
            system,
            can_remove_notes,
            timing,
            rate,
            plays_motifs,
            fitting: None,
            is_sparing,
            range: theme.instrument.range(theme.range(settings.spread)),
            drum: if has_a_kit { settings.drum } else { Drum::Top },
            rerolls: OnceCell::new(),
            stream: recipe.stream(),
        }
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
            strike: None,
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
        tones.iter().position(|tone| {
            self.theme.piece(self.theme.cents(tone.degree, 0).nearest_key()) == piece
        })
    }

    pub fn held(&self, leaf: &Leaf) -> Ticks {
        leaf.held(self.theme)
    }

    pub fn fitted(self, fitting: Option<Fitting<'a>>) -> Self {
        Self { fitting, ..self }
    }

    /// The length of a rule's pattern.
    pub fn atoms(&self, rule: RuleId) -> i64 {
        self.system.rule(rule).pattern().length() as i64
    }

    pub fn accent(&self, leaf: &Leaf) -> Accent {
        Accent::at(self.theme.metre, leaf.unpushed())
    }

    /// Whether a breath follows it.
    pub fn ends_a_line(&self, leaf: &Leaf) -> bool {
        leaf.gap - self.top_length(leaf) >= self.theme.metre.beat().scaled(3, 4)
    }

    /// Whether the ear dwells on it, so that it must be a tone of its chord.
    pub fn is_exposed(&self, leaf: &Leaf) -> bool {
        self.accent(leaf) == Accent::Downbeat
            || self.held(leaf) > Ticks::EIGHTH
            || self.ends_a_line(leaf)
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
