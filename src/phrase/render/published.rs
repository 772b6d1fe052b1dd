//! Growth = Paper: the paper's reading of a pattern as notes. A program's rules need not be made of
//! the seed's notes, so its phrase is the evaluated pattern and no more.

use super::draft::Draft;
use crate::midi::Velocity;
use crate::operad;
use crate::operad::{Bud, Derivation};
use crate::phrase::analysis::{SeedChords, Theme};
use crate::phrase::choose::{GrownSection, derive_as_published};
use crate::phrase::rules::{Rules, program_system};
use crate::phrase::terms::{Graft, GrownNote, GrowthError, Kind, Voices};
use crate::settings::System;
use crate::time::{Span, Ticks};

impl Draft<'_> {
    pub fn grow_as_published(&mut self) -> Result<(), GrowthError> {
        let Self { recipe, theme, .. } = *self;
        let wanted = recipe.length.or(recipe.length_in_bars(theme.metre));
        let (system, rules) = if recipe.settings.system == System::Custom {
            (program_system(recipe, theme)?, None)
        } else {
            let rules = Rules::new(recipe, theme, &[])?;
            (rules.system.clone(), Some(rules))
        };
        self.voices = system.multiplicity();
        let tree = derive_as_published(&system, recipe, &mut self.notices);
        match rules.filter(|_| tree.node(Bud::ROOT).is_some()) {
            Some(rules) => {
                let layout = rules.layout(recipe, theme);
                let span = Span::new(Ticks::ZERO, wanted.unwrap_or(Ticks::FOREVER));
                let section = GrownSection { tree: tree.clone(), span, model: 0, pinned: None };
                self.add_section(&layout, &rules, &section, Ticks::ZERO, None);
            }
            None => self.add_pattern(&tree, theme)?,
        }
        self.set_length(theme.step * tree.length() as i64, wanted);
        let root_rule = tree.node(Bud::ROOT).map(|node| node.rule);
        self.derivations.push(tree);
        self.sort();
        self.hold_until_next();
        if let Some(chords) = SeedChords::of(recipe, theme) {
            let is_the_seeds = |note: &GrownNote| {
                note.graft.and_then(|it| self.grafts[it as usize].rule) == root_rule
            };
            self.chords = Some(chords.fit_afterwards(&mut self.grown, self.length, is_the_seeds));
        }
        Ok(())
    }

    /// Adds a note for each beat of what `tree` evaluates to, and a graft for each run of one rule.
    fn add_pattern(&mut self, tree: &Derivation, theme: &Theme) -> Result<(), operad::Error> {
        let is_unit = tree.node(Bud::ROOT).is_none();
        let kind = if is_unit { Kind::Seed } else { Kind::Custom };
        let outline = tree.outline();
        for voice in 0..self.voices {
            let mut at = Ticks::ZERO;
            let first_graft = self.grafts.len();
            outline.walk_voice(voice, |atom, rule| {
                let (rule, end) = (Some(rule).filter(|_| !is_unit), at + theme.step);
                match self.grafts[first_graft..].last_mut() {
                    Some(graft) if graft.rule == rule => graft.span.end = end,
                    _ => self.grafts.push(Graft {
                        span: Span::new(at, end),
                        kind,
                        rule,
                        parent: None,
                        host: None,
                    }),
                }
                let graft = Some(self.grafts.len() as u32 - 1);
                self.grown.extend(atom.degree().map(|degree| GrownNote {
                    at,
                    start: at,
                    end,
                    tie: 0,
                    degree,
                    accidental: 0,
                    velocity: Velocity::DEFAULT,
                    channel: theme.tones(0)[0].channel,
                    voices: Voices::only(voice),
                    is_lower: false,
                    follows_chords: false,
                    kind,
                    graft,
                    source: None,
                    id: None,
                }));
                at = end;
            })?;
        }
        Ok(())
    }

    /// Each voice holds a note until its next. The notes are in order.
    fn hold_until_next(&mut self) {
        let mut next = [self.length; Voices::MAX];
        let mut held = Vec::with_capacity(self.grown.len());
        for chord in self.grown.chunk_by(|a, b| a.start == b.start).rev() {
            for note in chord.iter().rev() {
                // Voices in unison part where they are held for different times.
                let parts = held.len();
                let mut voices = note.voices;
                while let Some(voice) = voices.lowest() {
                    let end = next[voice];
                    let alike = voices.iter().filter(|&other| next[other] == end).collect();
                    held.push(GrownNote { end, voices: alike, ..*note });
                    voices = voices.without(alike);
                }
                held[parts..].reverse();
            }
            let struck = chord.iter().flat_map(|note| note.voices.iter());
            struck.for_each(|voice| next[voice] = chord[0].start);
        }
        held.reverse();
        self.grown = held;
    }
}
