//! System = Custom: the rules of a `.bmb` program. Its rules need not be made of the seed's notes, so
//! its phrase is the evaluated pattern and no more.

use super::{Graft, GrownNote, Kind, Phrase, Recipe, Theme};
use crate::bmb::Program;
use crate::midi::Velocity;
use crate::operad::{Bud, BudSystem, Derivation, MultiPattern};
use crate::time::{Span, Ticks};

/// One for each MIDI channel.
const MAX_VOICES: usize = u16::BITS as usize;

pub(super) fn system(recipe: &Recipe, seed: &MultiPattern) -> Result<BudSystem, String> {
    let program = recipe
        .material
        .program
        .as_ref()
        .ok_or("System is Custom, but no .bmb program is loaded")?;
    let system =
        Program::parse(&program.text).and_then(|parsed| parsed.system(seed, recipe.stream()));
    let system = system.map_err(|fault| format!("{}: {fault}", program.name))?;
    if system.multiplicity() > MAX_VOICES {
        return Err(format!("{}: its rules pass the limit of {MAX_VOICES} voices", program.name));
    }
    Ok(system)
}

impl Phrase {
    /// Adds a note for each beat of what `tree` evaluates to, and a graft for each run of one rule.
    pub(super) fn add_pattern(&mut self, tree: &Derivation, theme: &Theme) -> Result<(), String> {
        let is_unit = tree.node(Bud::ROOT).is_none();
        let kind = if is_unit { Kind::Seed } else { Kind::Custom };
        let outline = tree.outline();
        for voice in 0..self.voices {
            let mut at = Ticks::ZERO;
            let first_graft = self.grafts.len();
            let walked = outline.walk_voice(voice, |atom, rule| {
                let (rule, end) = (Some(rule).filter(|_| !is_unit), at + theme.step);
                match self.grafts[first_graft..].last_mut() {
                    Some(graft) if graft.rule == rule => graft.span.end = end,
                    _ => self.grafts.push(Graft {
                        span: Span::new(at, end),
                        kind,
                        rule,
                        parent: None,
                    }),
                }
                let graft = Some(self.grafts.len() as u32 - 1);
                self.grown.extend(atom.degree().map(|degree| GrownNote {
                    at,
                    start: at,
                    end,
                    degree,
                    accidental: 0,
                    velocity: Velocity::DEFAULT,
                    voices: 1 << voice,
                    rides: false,
                    kind,
                    graft,
                }));
                at = end;
            });
            walked.map_err(|error| error.to_string())?;
        }
        Ok(())
    }
}
