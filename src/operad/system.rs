//! Bud generating systems, and the four that the paper builds around a seed.

use std::sync::{Arc, OnceLock};

use super::tables::Tables;
use super::{Color, ColoredPattern, DegreePattern, Error, Monoid, MultiPattern, RhythmPattern};

/// A rule's place in its system's list.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct RuleId(pub u32);

/// Named rules and an initial colour, from which patterns are generated.
///
/// ```
/// use budwood::operad::{BudSystem, Mode};
///
/// let system = BudSystem::rhythmic(&"0 . 1".parse()?, &"xx".parse()?)?;
/// let derivation = system.derivation("c1[* c3]")?;
/// assert_eq!(derivation.evaluate()?.to_string(), "0 . 1 1");
///
/// // The first step can only graft the seed.
/// assert_eq!(system.generate(Mode::Partial, 1, 7)?.to_string(), "c1");
/// # Ok::<(), budwood::operad::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct BudSystem(Arc<Definition>);

#[derive(Debug)]
struct Definition {
    monoid: Monoid,
    initial: Color,
    names: Vec<String>,
    rules: Vec<ColoredPattern>,
    /// Guided growth never asks for them.
    tables: OnceLock<Tables>,
}

/// The colours of the paper's four systems. Generation starts from this one.
pub(crate) const START: Color = Color(1);
pub(crate) const OPEN: Color = Color(2);
/// No rule has this output colour, so an ornament is never grafted on.
pub(crate) const CLOSED: Color = Color(3);

impl BudSystem {
    /// A system of one or more rules, which must agree in their number of voices.
    pub fn new(initial: Color, rules: Vec<(String, ColoredPattern)>) -> Result<Self, Error> {
        Self::over(Monoid::Add, initial, rules)
    }

    pub(crate) fn over(
        monoid: Monoid,
        initial: Color,
        rules: Vec<(String, ColoredPattern)>,
    ) -> Result<Self, Error> {
        let (names, rules): (Vec<_>, Vec<_>) = rules.into_iter().unzip();
        let first = rules.first().ok_or(Error::Count(1, 0))?.pattern();
        rules.iter().try_for_each(|rule| first.same_multiplicity(rule.pattern()))?;
        Ok(Self(Arc::new(Definition { monoid, initial, names, rules, tables: OnceLock::new() })))
    }

    /// Lengthens beats of `seed` by up to `max_hold` steps, with the rules `t1`, `t2`, ….
    pub fn temporizator(seed: &MultiPattern, max_hold: u8) -> Result<Self, Error> {
        let hold = |steps: u8| Ok((format!("t{steps}"), MultiPattern::held(steps)?));
        Self::around(seed.clone(), (1..=max_hold).map(hold).collect::<Result<_, Error>>()?)
    }

    /// Repeats beats of `seed` in `rhythm`.
    pub fn rhythmic(seed: &MultiPattern, rhythm: &RhythmPattern) -> Result<Self, Error> {
        Self::around(seed.clone(), vec![("c3".into(), MultiPattern::repeated(rhythm)?)])
    }

    /// Turns beats of `seed` into `chord`, a voice for each of its degrees.
    pub fn harmonizator(seed: &MultiPattern, chord: &DegreePattern) -> Result<Self, Error> {
        Self::in_voices(seed, MultiPattern::chord(chord)?)
    }

    /// Turns beats of `seed` into the degrees of `chord` in a row, each in a voice of its own.
    pub fn arpeggiator(seed: &MultiPattern, chord: &DegreePattern) -> Result<Self, Error> {
        Self::in_voices(seed, MultiPattern::arpeggio(chord)?)
    }

    fn in_voices(seed: &MultiPattern, ornament: MultiPattern) -> Result<Self, Error> {
        Self::around(seed.stack_repeat(ornament.multiplicity())?, vec![("c3".into(), ornament)])
    }

    fn around(seed: MultiPattern, ornaments: Vec<(String, MultiPattern)>) -> Result<Self, Error> {
        let seed = Arc::new(seed);
        let mut rules = vec![
            ("c1".into(), ColoredPattern::uniform(START, Arc::clone(&seed), OPEN)),
            ("c2".into(), ColoredPattern::uniform(OPEN, seed, OPEN)),
        ];
        for (name, pattern) in ornaments {
            rules.push((name, ColoredPattern::uniform(OPEN, Arc::new(pattern), CLOSED)));
        }
        Self::new(START, rules)
    }

    /// The colour that generation starts from.
    pub fn initial(&self) -> Color {
        self.0.initial
    }

    /// The rules, each with its name.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = (&str, &ColoredPattern)> {
        self.0.names.iter().map(String::as_str).zip(&self.0.rules)
    }

    pub(crate) fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.0.rules.len() as u32).map(RuleId)
    }

    pub(crate) fn rule(&self, id: RuleId) -> &ColoredPattern {
        &self.0.rules[id.0 as usize]
    }

    pub(super) fn tables(&self) -> &Tables {
        self.0.tables.get_or_init(|| Tables::new(&self.0.rules))
    }

    pub(crate) fn name(&self, id: RuleId) -> &str {
        &self.0.names[id.0 as usize]
    }

    pub(crate) fn monoid(&self) -> Monoid {
        self.0.monoid
    }

    pub(crate) fn multiplicity(&self) -> usize {
        self.0.rules[0].pattern().multiplicity()
    }
}
