//! Which rules a recipe has.

use std::sync::Arc;

use super::{Family, Rule, Rules};
use super::{arpeggio::Arpeggio, echo::Echo, figure::Figure, ghost::Ghost, guest::Guest};
use super::{harmony::Harmony, hold::Hold, pitch::Pitch, program::Program, rhythm::Rhythm};
use super::{seed::Seed, steps::Steps, timing::Timing};
use crate::operad::{BudSystem, Color, ColoredPattern, Error, OPEN, RuleId, START};
use crate::phrase::blend::GuestPart;
use crate::phrase::{HandEdit, Kind, Recipe, Theme};
use crate::settings::{Growth, Settings, System};

type Boxed = Vec<Box<dyn Rule>>;

/// The rules of one kind.
fn rules_of(kind: Kind, recipe: &Recipe, theme: &Theme) -> Result<Boxed, Error> {
    let settings = &recipe.settings;
    let is_pitched = theme.instrument.is_pitched();
    match kind {
        Kind::Hold => boxed((1..=settings.max_hold).map(Hold::new)),
        Kind::Rhythm => boxed([Rhythm::new(settings)]),
        Kind::Harmony if is_pitched || settings.growth == Growth::Paper => {
            boxed([Harmony::new(settings)])
        }
        Kind::Harmony => boxed([Ghost::new(settings)]),
        Kind::Arpeggio => boxed([Arpeggio::new(settings)]),
        Kind::Steps if is_pitched => boxed(Steps::all()),
        Kind::Pitch if is_pitched => boxed(Pitch::all()),
        Kind::Timing => boxed(Timing::all()),
        Kind::Figure => boxed(
            recipe.material.figures.iter().zip(1..).map(|(it, number)| Ok(Figure::new(number, it))),
        ),
        _ => Ok(Vec::new()),
    }
}

fn boxed<R: Rule + 'static>(
    rules: impl IntoIterator<Item = Result<R, Error>>,
) -> Result<Boxed, Error> {
    rules.into_iter().map(|rule| Ok(Box::new(rule?) as _)).collect()
}

/// The kinds of ornament that growth draws, each with its weight.
fn weights(settings: &Settings) -> impl Iterator<Item = (Kind, u8)> {
    let weight = |kind: Kind| match kind.weight() {
        Some(id) if settings.is_mixed() => id.parameter().get(settings) as u8,
        _ => u8::from(kind == settings.system.kind()),
    };
    Kind::MIXED.map(|kind| (kind, weight(kind))).into_iter().filter(|&(_, weight)| weight > 0)
}

/// How many voices the rules have, as far as the settings tell.
pub(in crate::phrase) fn voices_of(settings: &Settings) -> usize {
    let has_chords =
        weights(settings).any(|(kind, _)| matches!(kind, Kind::Harmony | Kind::Arpeggio));
    if has_chords { settings.voices.into() } else { 1 }
}

/// The rules so far, and their families.
struct Table {
    meanings: Boxed,
    families: Vec<Family>,
}

impl Table {
    fn add(&mut self, kind: Kind, weight: u8, rules: Boxed) {
        let ids = self.meanings.len()..self.meanings.len() + rules.len();
        self.families.push(Family {
            kind,
            rules: ids.map(|id| RuleId(id as u32)).collect(),
            weight,
        });
        self.meanings.extend(rules);
    }

    /// Adds the rules that are grafted only by hand, and the guests.
    fn finish(
        mut self,
        recipe: &Recipe,
        theme: &Theme,
        parts: &[GuestPart],
        initial: Color,
    ) -> Result<Rules, Error> {
        let settings = &recipe.settings;
        let drawn = self.meanings.len();
        for edit in recipe.material.hand_edits.iter().filter(|_| settings.growth == Growth::Guided)
        {
            if let HandEdit::Graft(_, kind) = edit
                && self.families.iter().all(|family| family.kind != kind)
            {
                self.add(kind, 0, rules_of(kind, recipe, theme)?);
            }
        }
        let Self { mut meanings, families } = self;
        let guests = parts.iter().cloned().zip((meanings.len() as u32..).map(RuleId)).collect();
        meanings.extend(boxed(parts.iter().map(|part| Guest::new(part, theme)))?);

        let voices = meanings.iter().map(|rule| rule.voices()).fold(1, usize::max);
        let named = |(index, rule): (usize, &dyn Rule)| {
            (rule.name(index < drawn && !settings.is_mixed()), rule.definition(voices))
        };
        let system = BudSystem::new(
            initial,
            meanings.iter().map(Box::as_ref).enumerate().map(named).collect(),
        )?;
        let is_empty = |id: RuleId| system.rule(id).pattern().arity() == 0;
        let can_remove_notes = families
            .iter()
            .filter(|it| it.kind == Kind::Rhythm)
            .flat_map(|it| &it.rules)
            .copied()
            .any(is_empty);
        Ok(Rules { system, meanings, families, guests, can_remove_notes })
    }
}

impl Rules {
    /// Those of a system of the paper, or of a mix.
    pub fn new(recipe: &Recipe, theme: &Theme, parts: &[GuestPart]) -> Result<Self, Error> {
        let pattern = Arc::new(theme.pattern()?.stack_repeat(voices_of(&recipe.settings))?);
        let colored = |output| ColoredPattern::uniform(output, Arc::clone(&pattern), OPEN);
        let mut table = Table {
            meanings: vec![Box::new(Seed::new("c1", colored(START)))],
            families: Vec::new(),
        };
        table.add(Kind::Echo, 1, vec![Box::new(Echo::new("c2", colored(OPEN), theme))]);
        for (kind, weight) in weights(&recipe.settings) {
            table.add(kind, weight, rules_of(kind, recipe, theme)?);
        }
        table.finish(recipe, theme, parts, START)
    }

    /// Those of a program, for guided growth. Each section starts from the seed as it was played,
    /// in the colours that the program gives it. Its other rules that are the seed are echoes.
    pub fn of_program(
        program: &BudSystem,
        recipe: &Recipe,
        theme: &Theme,
        parts: &[GuestPart],
    ) -> Result<Self, Error> {
        debug_assert_eq!(recipe.settings.system, System::Custom);
        let (pattern, initial) = (theme.pattern()?, program.initial());
        let in_unison = pattern.stack_repeat(program.multiplicity())?;
        let (seeds, others): (Vec<_>, Vec<_>) =
            program.rules().partition(|(_, rule)| *rule.pattern() == in_unison);
        let root = seeds
            .iter()
            .min_by_key(|(_, rule)| rule.output() != initial)
            .map(|&(name, rule)| (name, rule.clone()));
        let (name, root) = root.unwrap_or_else(|| {
            let first = program.rules().find(|(_, rule)| rule.output() == initial);
            let color =
                first.and_then(|(_, rule)| rule.inputs().first().copied()).unwrap_or(initial);
            ("seed", ColoredPattern::uniform(initial, Arc::new(pattern), color))
        });
        let initial = root.output();
        let mut table =
            Table { meanings: vec![Box::new(Seed::new(name, root))], families: Vec::new() };
        let echoes = seeds.into_iter().map(|(name, rule)| Ok(Echo::new(name, rule.clone(), theme)));
        table.add(Kind::Echo, 1, boxed(echoes)?);
        let others =
            others.into_iter().map(|(name, rule)| Ok(Program::new(name, rule, program.monoid())));
        table.add(Kind::Custom, 1, boxed(others)?);
        table.finish(recipe, theme, parts, initial)
    }
}
