//! The rules that a phrase grows with, one to a file, and the table that says which a recipe has.
//!
//! To add a rule, write a file that implements [`Rule`], and give it a row in [`ornaments`].

mod arpeggio;
mod echo;
mod ghost;
mod harmony;
mod hold;
mod ornament;
mod rhythm;
mod rule;
mod run;
mod seed;

use std::ops::Index;
use std::sync::Arc;

pub(super) use self::rule::{Hearing, Pitches, Proposal, Rule};
use self::{arpeggio::Arpeggio, echo::Echo, ghost::Ghost, harmony::Harmony, hold::Hold};
use self::{rhythm::Rhythm, seed::Seed};
use super::Theme;
use super::timing::Timing;
use crate::operad::{BudSystem, Error, RuleId, START};
use crate::settings::{Settings, System};

/// A bud system, and what each of its rules means in music.
pub(super) struct Rules {
    pub system: BudSystem,
    /// By [`RuleId`].
    meanings: Vec<Box<dyn Rule>>,
    can_remove_notes: bool,
}

/// How many voices the rules of these settings have.
pub(super) fn voices_of(settings: &Settings) -> usize {
    match settings.system {
        System::Harmonizator | System::Arpeggiator => settings.voices.into(),
        System::Temporizator | System::Rhythmic | System::Custom => 1,
    }
}

/// The rules that a system has besides the seed and its echo.
fn ornaments(settings: &Settings, theme: &Theme) -> Result<Vec<Box<dyn Rule>>, Error> {
    fn boxed(rule: Result<impl Rule + 'static, Error>) -> Result<Box<dyn Rule>, Error> {
        Ok(Box::new(rule?))
    }
    let has_chords = theme.instrument.is_pitched() || Timing::of(settings) == Timing::Paper;
    Ok(match settings.system {
        System::Temporizator => {
            (1..=settings.max_hold).map(Hold::new).map(boxed).collect::<Result<_, _>>()?
        }
        System::Rhythmic => vec![boxed(Rhythm::new(settings))?],
        System::Harmonizator if has_chords => vec![boxed(Harmony::new(settings))?],
        System::Harmonizator => vec![boxed(Ghost::new(settings))?],
        System::Arpeggiator => vec![boxed(Arpeggio::new(settings))?],
        System::Custom => Vec::new(),
    })
}

impl Rules {
    /// What every section starts from.
    pub const SEED: RuleId = RuleId(0);

    pub fn new(settings: &Settings, theme: &Theme) -> Result<Self, Error> {
        let seed = Arc::new(theme.pattern()?.stack_repeat(voices_of(settings))?);
        let mut meanings: Vec<Box<dyn Rule>> =
            vec![Box::new(Seed::new(&seed)), Box::new(Echo::new(&seed, theme))];
        meanings.extend(ornaments(settings, theme)?);
        let system = BudSystem::new(START, meanings.iter().map(|it| it.definition()).collect())?;
        let can_remove_notes = system.rules().any(|(_, rule)| rule.pattern().arity() == 0);
        Ok(Self { system, meanings, can_remove_notes })
    }

    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        self.system.rule_ids()
    }

    /// The length of a rule's pattern.
    pub fn atoms(&self, rule: RuleId) -> i64 {
        self.system.rule(rule).pattern().length() as i64
    }

    pub fn voices(&self) -> usize {
        self.system.multiplicity()
    }

    pub fn can_remove_notes(&self) -> bool {
        self.can_remove_notes
    }
}

impl Index<RuleId> for Rules {
    type Output = dyn Rule;

    fn index(&self, rule: RuleId) -> &Self::Output {
        &*self.meanings[rule.0 as usize]
    }
}
