//! System = Custom: the rules of a `.bmb` program. In Paper growth they need not be made of the
//! seed's notes, so the phrase is the evaluated pattern and no more.

use super::routing::Voices;
use super::{Graft, GrownNote, GrowthError, Kind, Phrase, ProgramText, Recipe, Theme};
use crate::bmb::Program;
use crate::midi::Velocity;
use crate::operad::{self, Bud, BudSystem, Derivation};
use crate::settings::CustomGrowth;
use crate::time::{Span, Ticks};

pub(super) fn system(recipe: &Recipe, theme: &Theme) -> Result<BudSystem, GrowthError> {
    let example =
        (recipe.settings.custom_growth == CustomGrowth::AsGrowth).then(ProgramText::example);
    let program =
        recipe.material.program.as_deref().or(example.as_ref()).ok_or(GrowthError::NoProgram)?;
    let seed = theme.pattern()?;
    let system = Program::parse(&program.text)
        .and_then(|parsed| parsed.system(&seed, recipe.stream()))
        .map_err(|fault| GrowthError::InProgram { program: program.name.clone(), fault })?;
    if system.multiplicity() > Voices::MAX {
        return Err(GrowthError::TooManyVoices { program: program.name.clone() });
    }
    Ok(system)
}

impl ProgramText {
    /// What Custom grows with until a program is loaded.
    pub fn example() -> Self {
        Self { name: "turns.bmb".into(), text: include_str!("../../examples/turns.bmb").into() }
    }
}

impl Phrase {
    /// Adds a note for each beat of what `tree` evaluates to, and a graft for each run of one rule.
    pub(super) fn add_pattern(
        &mut self,
        tree: &Derivation,
        theme: &Theme,
    ) -> Result<(), operad::Error> {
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
}
