//! The rules that a phrase grows with, one to a file, and which of them a recipe has.
//!
//! A new rule is a file that implements [`Rule`], an arm of [`rules_of`] and a row of [`Kind`].

mod arpeggio;
mod echo;
mod edit;
mod figure;
mod ghost;
mod guest;
mod harmony;
mod hold;
mod moves;
mod ornament;
mod pitch;
mod program;
mod rewrite;
mod rhythm;
mod rule;
mod run;
mod seed;
mod steps;
mod timing;

use std::ops::Index;
use std::sync::Arc;

pub(crate) use self::moves::{DrumHit, Lean, Scene, Style, Take, drummers_fill, follow, make_move};
pub(crate) use self::program::program_system;
pub(crate) use self::rewrite::Rewrite;
use self::rule::Rule;
pub(crate) use self::rule::{Hearing, Pitches, Proposal};
use crate::capture::Part;
use crate::operad::{BudSystem, Color, ColoredPattern, Error, OPEN, RuleId, START};
use crate::phrase::analysis::{GuestPart, Theme, Tone};
use crate::phrase::layout::{Layout, Sounding};
use crate::phrase::recipe::{HandEdit, Recipe};
use crate::phrase::taste::players::habits;
use crate::phrase::terms::Kind;
use crate::settings::{Growth, System};

/// A bud system, and what each of its rules means in music.
pub(crate) struct Rules {
    pub system: BudSystem,
    /// By [`RuleId`].
    meanings: Vec<Box<dyn Rule>>,
    /// The echoes are first.
    pub families: Vec<Family>,
    /// The parts of guests in order of time, each with its rule.
    pub guests: Vec<(GuestPart, RuleId)>,
    can_remove_notes: bool,
}

/// The rules of one kind. A step draws a family, and then one of its rules.
#[derive(Debug, Clone)]
pub(crate) struct Family {
    pub kind: Kind,
    pub rules: Vec<RuleId>,
    /// Against the other ornaments'. At 0 only a player or a hand grafts it.
    pub weight: u8,
}

impl Rules {
    /// What every section starts from.
    pub const SEED: RuleId = RuleId(0);
    /// The echoes' place in `families`.
    pub const ECHOES: usize = 0;

    pub fn layout<'a>(&'a self, recipe: &Recipe, theme: &'a Theme) -> Layout<'a> {
        Layout::new(recipe, theme, &self.system, self.can_remove_notes)
    }

    /// See [`Sounding::sound`].
    pub fn sound(&self, sounding: Sounding, is_played: impl Fn(usize, &Tone) -> bool) {
        let kind = sounding.leaf.ornament.map_or(sounding.kind, |it| self[it.rule].kind());
        Sounding { kind, ..sounding }
            .sound(is_played, &|sounding, chord, it| self[it.rule].sound(sounding, chord, it));
    }

    pub fn voices(&self) -> usize {
        self.system.multiplicity()
    }

    /// Whether it has `rule` already. A player's rules are numbered on from [`Self::count`].
    pub fn has(&self, rule: RuleId) -> bool {
        (rule.0 as usize) < self.count()
    }

    pub fn count(&self) -> usize {
        self.meanings.len()
    }

    /// With the rules that a player has made up.
    pub fn with(mut self, rewrites: Vec<Rewrite>) -> Result<Self, Error> {
        if !rewrites.is_empty() {
            let own = self.system.rules().map(|(name, rule)| (name.to_owned(), rule.clone()));
            let new = rewrites.iter().map(|it| (it.name(false), it.definition(self.voices())));
            self.system = BudSystem::new(self.system.initial(), own.chain(new).collect())?;
            self.meanings.extend(boxed(rewrites.into_iter().map(Ok))?);
        }
        Ok(self)
    }
}

impl Index<RuleId> for Rules {
    type Output = dyn Rule;

    fn index(&self, rule: RuleId) -> &Self::Output {
        &*self.meanings[rule.0 as usize]
    }
}

type Boxed = Vec<Box<dyn Rule>>;

/// The rules of one kind.
fn rules_of(kind: Kind, recipe: &Recipe, theme: &Theme) -> Result<Boxed, Error> {
    let settings = &recipe.settings;
    let is_pitched = theme.instrument.is_pitched();
    match kind {
        Kind::Hold => boxed((1..=settings.max_hold).map(hold::Hold::new)),
        Kind::Rhythm => boxed([rhythm::Rhythm::new(settings)]),
        Kind::Harmony if is_pitched || settings.growth == Growth::Paper => {
            boxed([harmony::Harmony::new(settings)])
        }
        Kind::Harmony => boxed([ghost::Ghost::new(settings)]),
        // Beside a player it may also fall, to lead to a lower note or to stay in range.
        Kind::Arpeggio
            if theme.played_as.is_some_and(|it| it != Part::Drums) && settings.player > 0 =>
        {
            boxed([arpeggio::Arpeggio::new(settings), arpeggio::Arpeggio::upside_down(settings)])
        }
        Kind::Arpeggio => boxed([arpeggio::Arpeggio::new(settings)]),
        Kind::Steps if is_pitched => boxed(steps::Steps::all()),
        Kind::Pitch if is_pitched => boxed(pitch::Pitch::all()),
        Kind::Timing => boxed(timing::Timing::all()),
        Kind::Figure => boxed(
            recipe
                .material
                .figures
                .iter()
                .zip(1..)
                .map(|(it, number)| Ok(figure::Figure::new(number, it))),
        ),
        _ => Ok(Vec::new()),
    }
}

fn boxed<R: Rule + 'static>(
    rules: impl IntoIterator<Item = Result<R, Error>>,
) -> Result<Boxed, Error> {
    rules.into_iter().map(|rule| Ok(Box::new(rule?) as _)).collect()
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

    /// Adds the rules that only a player or a hand grafts, and the guests.
    fn finish(
        mut self,
        recipe: &Recipe,
        theme: &Theme,
        parts: &[GuestPart],
        initial: Color,
    ) -> Result<Rules, Error> {
        let settings = &recipe.settings;
        let drawn = self.meanings.len();
        let by_hand = recipe.material.hand_edits.iter().filter_map(|edit| match edit {
            HandEdit::Graft(_, kind) if settings.growth == Growth::Guided => Some(kind),
            _ => None,
        });
        let players = theme.played_as.filter(|_| settings.player > 0).into_iter();
        for kind in players.flat_map(|it| habits(it).moves).map(|it| it.0).chain(by_hand) {
            if !kind.is_a_move() && self.families.iter().all(|family| family.kind != kind) {
                self.add(kind, 0, rules_of(kind, recipe, theme)?);
            }
        }
        let Self { mut meanings, families } = self;
        let guests = parts.iter().cloned().zip((meanings.len() as u32..).map(RuleId)).collect();
        meanings.extend(boxed(parts.iter().map(|part| guest::Guest::new(part, theme)))?);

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
        let pattern = Arc::new(theme.pattern()?.stack_repeat(recipe.settings.voices_in_use())?);
        let colored = |output| ColoredPattern::uniform(output, Arc::clone(&pattern), OPEN);
        let mut table = Table {
            meanings: vec![Box::new(seed::Seed::new("c1", colored(START)))],
            families: Vec::new(),
        };
        table.add(Kind::Echo, 1, vec![Box::new(echo::Echo::new("c2", colored(OPEN), theme))]);
        for (kind, weight) in recipe.settings.drawn_kinds() {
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
            Table { meanings: vec![Box::new(seed::Seed::new(name, root))], families: Vec::new() };
        let echoes =
            seeds.into_iter().map(|(name, rule)| Ok(echo::Echo::new(name, rule.clone(), theme)));
        table.add(Kind::Echo, 1, boxed(echoes)?);
        let others = others
            .into_iter()
            .map(|(name, rule)| Ok(program::Program::new(name, rule, program.monoid())));
        table.add(Kind::Custom, 1, boxed(others)?);
        table.finish(recipe, theme, parts, initial)
    }
}
