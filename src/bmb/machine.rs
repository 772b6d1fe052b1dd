//! Carries out one instruction at a time. One that fails leaves the state as it was.

use std::sync::Arc;

use super::fault::{Place, RawFault, quoted};
use super::lexer::INSTRUCTIONS;
use super::limits::{Limits, MAX_WRITES, MAX_WRITTEN_ATOMS, past_limit};
use super::state::{Stored, Table};
use super::syntax::{Action, Expression, Generate, Inputs, Instruction, Name};
use super::{Piece, State};
use crate::midi::Key;
use crate::operad::{BudSystem, Budget, Chance, Color, ColoredPattern, Monoid, MultiPattern};
use crate::pitch::Scale;
use crate::text::{counted, suggestion};

type Fallible<T> = Result<T, RawFault>;

pub(super) enum Outcome {
    Done,
    Warning(RawFault),
    Show,
    Write(Piece),
    Play(Piece),
}

pub(super) struct Machine<'a> {
    state: State<'a>,
    /// Kept out of the state, so that `monoid` does not check the degrees of an unused seed.
    seed: Option<Arc<MultiPattern>>,
    chance: Chance,
    /// The last `generate`, while its rules and the monoid stay as they were. A program that wants
    /// many variations asks for one system again and again.
    last_system: Option<(&'a Generate, BudSystem)>,
    limits: Limits,
    work: usize,
    writes: usize,
    warned_of_eta: bool,
    /// Where the current instruction is in the text.
    place: Place,
}

impl<'a> Machine<'a> {
    pub fn new(words: &'a [String], limits: Limits, variation: u64) -> Self {
        Self {
            state: State::new(words),
            seed: None,
            chance: Chance::new(variation),
            last_system: None,
            limits,
            work: 0,
            writes: 0,
            warned_of_eta: false,
            place: Place::new(0, 0),
        }
    }

    pub fn with_seed(self, seed: &MultiPattern) -> Self {
        Self { seed: Some(Arc::new(seed.clone())), ..self }
    }

    pub fn state(&self) -> &State<'a> {
        &self.state
    }

    pub fn execute(&mut self, instruction: &'a Instruction) -> Fallible<Outcome> {
        self.place = instruction.place;
        match &instruction.action {
            Action::Scale(steps) => return self.set_scale(steps),
            Action::Root(key) => {
                self.state.root = Some(Key::clamped(self.seven_bits(*key, "a root")?.into()));
            }
            Action::Tempo(tempo) => self.state.tempo = Some(*tempo),
            Action::Sounds(sounds) => {
                let sounds = sounds.iter().map(|&sound| self.seven_bits(sound, "a sound"));
                self.state.sounds = sounds.collect::<Fallible<_>>()?;
            }
            Action::Monoid(monoid) => self.set_monoid(*monoid)?,
            Action::Define(result, expression) => {
                let pattern = self.evaluate(*result, expression)?;
                self.state.plain.define(result.word, Arc::new(pattern));
            }
            Action::Colorize { result, output, pattern, inputs } => {
                let rule = self.colorize(*result, *output, *pattern, inputs)?;
                self.state.colored.define(result.word, rule);
                self.last_system = None;
            }
            Action::Generate(generate) => {
                let pattern = self.generate(generate)?;
                self.state.plain.define(generate.result.word, Arc::new(pattern));
            }
            Action::Show => return self.spend(self.state.shown_size()).map(|()| Outcome::Show),
            Action::Write(name) => return self.piece(*name).map(Outcome::Write),
            Action::Play(name) => return self.piece(*name).map(Outcome::Play),
        }
        Ok(Outcome::Done)
    }

    fn seven_bits(&self, number: i64, subject: &str) -> Fallible<u8> {
        let fitting = u8::try_from(number).ok().filter(|&number| number <= 127);
        fitting.ok_or_else(|| self.error(format!("{subject} is from 0 to 127, not {number}")))
    }

    fn set_scale(&mut self, steps: &[i64]) -> Fallible<Outcome> {
        // A step too large becomes 0, which no scale has.
        let steps: Vec<_> = steps.iter().map(|&step| u32::try_from(step).unwrap_or(0)).collect();
        self.state.scale = Some(Scale::new(&steps).map_err(|fault| self.error(fault))?);
        let eta: u64 = steps.into_iter().map(u64::from).sum();
        if eta == 12 || self.warned_of_eta {
            return Ok(Outcome::Done);
        }
        self.warned_of_eta = true;
        Ok(Outcome::Warning(self.error(format!(
            "the steps add up to {eta} and not 12, so the octave is cut into {eta} equal parts"
        ))))
    }

    fn set_monoid(&mut self, monoid: Monoid) -> Fallible<()> {
        if !matches!(monoid, Monoid::Add | Monoid::Mul) {
            self.spend(self.state.atoms() + self.state.words.len())?;
            for (name, pattern) in self.state.patterns() {
                self.check_degrees(monoid, name, pattern)?;
            }
        }
        (self.state.monoid, self.last_system) = (Some(monoid), None);
        Ok(())
    }

    /// Addition if none is set, which only a program that builds on `seed` alone can reach.
    fn monoid(&self) -> Monoid {
        self.state.monoid.unwrap_or(Monoid::Add)
    }

    fn check_degrees(&self, monoid: Monoid, name: &str, pattern: &MultiPattern) -> Fallible<()> {
        let Some(stray) = pattern.degrees().find(|&degree| !monoid.contains(degree)) else {
            return Ok(());
        };
        Err(self.error(format!("{} in {} is not a degree of '{monoid}'", stray.0, quoted(name))))
    }

    fn evaluate(&mut self, result: Name, expression: &Expression) -> Fallible<MultiPattern> {
        let operands = expression.operands().map(|name| self.plain(name));
        let operands: Vec<_> = operands.collect::<Fallible<_>>()?;
        let operands: Vec<_> = operands.iter().map(Arc::as_ref).collect();
        self.spend(operands.first().map_or(0, |first| first.size()))?;
        self.reserve(expression.size(&operands), self.state.plain.atoms_of(result.word))?;
        let pattern = expression.apply(self.monoid(), &operands).map_err(|e| self.error(e))?;
        // Every other expression keeps degrees within the monoid.
        if matches!(expression, Expression::Voices(_) | Expression::Inverse(_)) {
            let unset = || self.error("no monoid is set; put 'monoid add' before this");
            let monoid = self.state.monoid.or(self.seed.as_ref().map(|_| Monoid::Add));
            self.check_degrees(monoid.ok_or_else(unset)?, self.word(result), &pattern)?;
        }
        Ok(pattern)
    }

    fn colorize(
        &mut self,
        result: Name,
        output: Color,
        name: Name,
        inputs: &Inputs,
    ) -> Fallible<ColoredPattern> {
        let pattern = self.plain(name)?;
        self.reserve(pattern.size(), self.state.colored.atoms_of(result.word))?;
        let arity = pattern.arity();
        match inputs {
            Inputs::All(input) => Ok(ColoredPattern::uniform(output, pattern, *input)),
            Inputs::Each(inputs) => {
                ColoredPattern::sharing(output, pattern, inputs).map_err(|_| {
                    let (name, needed) = (quoted(self.word(name)), counted(arity, "input colour"));
                    self.error(format!(
                        "{name} needs {needed}, one for each degree, not {}",
                        inputs.len()
                    ))
                })
            }
        }
    }

    pub fn system(&self, generate: &Generate, place: Place) -> Fallible<BudSystem> {
        let rule = |&name: &Name| match self.state.colored.get(name.word) {
            Some(rule) => Ok((self.word(name).to_owned(), rule.clone())),
            None if self.state.plain.get(name.word).is_some() || self.word(name) == "seed" => {
                Err(self.name_error(name, "has no colours; make a rule of it with 'colorize'"))
            }
            None => Err(self.unknown(name, &self.state.colored)),
        };
        let rules = generate.rules.iter().map(rule).collect::<Fallible<_>>()?;
        BudSystem::over(self.monoid(), generate.initial, rules).map_err(|e| RawFault::new(place, e))
    }

    fn generate(&mut self, generate: &'a Generate) -> Fallible<MultiPattern> {
        let system = match &self.last_system {
            Some((last, system)) if last.has_the_system_of(generate) => system.clone(),
            _ => self.last_system.insert((generate, self.system(generate, self.place)?)).1.clone(),
        };
        if generate.steps > self.limits.steps {
            return Err(past_limit(self.place, "k", self.limits.steps, "steps"));
        }
        self.spend(generate.steps)?;
        let budget = Budget::of_atoms(self.limits.pattern, &system);
        let tree = system
            .generate_whole(budget, generate.mode, generate.steps, &mut self.chance)
            .map_err(|_| self.too_large())?;
        // Each voice is worked out by a walk through the whole tree.
        let voices = system.multiplicity();
        self.spend((tree.size() + generate.rules.len()).saturating_mul(voices))?;
        let freed = self.state.plain.atoms_of(generate.result.word);
        self.reserve(tree.length().max(1) * voices, freed)?;
        tree.evaluate().map_err(|error| self.error(error))
    }

    fn piece(&mut self, name: Name) -> Fallible<Piece> {
        /// What writing a note costs, against copying an atom.
        const WORK_PER_ATOM: usize = 32;
        let pattern = self.plain(name)?;
        if pattern.size() > MAX_WRITTEN_ATOMS {
            return Err(past_limit(self.place, "the piece", MAX_WRITTEN_ATOMS, "atoms in a file"));
        }
        if self.writes == MAX_WRITES {
            return Err(past_limit(self.place, "the run", MAX_WRITES, "pieces"));
        }
        self.writes += 1;
        self.spend(pattern.size() * WORK_PER_ATOM)?;
        Piece::new(pattern, &self.state, self.place).map_err(|fault| self.error(fault))
    }

    fn plain(&mut self, name: Name) -> Fallible<Arc<MultiPattern>> {
        if let Some(pattern) = self.state.plain.get(name.word) {
            return Ok(Arc::clone(pattern));
        }
        match (self.word(name), self.seed.clone()) {
            ("seed", Some(seed)) => {
                self.spend(seed.size())?;
                self.check_degrees(self.monoid(), "seed", &seed).map(|()| seed)
            }
            _ if self.state.colored.get(name.word).is_some() => {
                Err(self.name_error(name, "has colours, and a plain pattern is needed here"))
            }
            ("seed", None) => Err(self.name_error(name, "is predefined only in a Custom system")),
            _ => Err(self.unknown(name, &self.state.plain)),
        }
    }

    fn word(&self, name: Name) -> &'a str {
        &self.state.words[name.word]
    }

    fn unknown(&self, name: Name, table: &Table<impl Stored>) -> RawFault {
        /// Comparing names is slow, and no person writes a program with more.
        const MOST_COMPARED: usize = 1000;
        let known = table.entries().map(|(word, _)| self.state.words[word].as_str());
        let seed = self.seed.as_ref().map(|_| "seed");
        // A misspelt instruction after a list of names is read as one more name.
        let instructions = INSTRUCTIONS.into_iter().filter(|_| self.word(name).len() > 3);
        let hint =
            suggestion(self.word(name), known.take(MOST_COMPARED).chain(seed).chain(instructions));
        self.name_error(name, &format!("is not defined{hint}"))
    }

    fn name_error(&self, name: Name, problem: &str) -> RawFault {
        RawFault::new(name.place, format!("{} {problem}", quoted(self.word(name))))
    }

    /// Checks that a pattern of `size` may be made, and stored in the place of `freed` atoms.
    fn reserve(&mut self, size: usize, freed: usize) -> Fallible<()> {
        if size > self.limits.pattern {
            return Err(self.too_large());
        }
        if self.state.atoms() - freed + size > self.limits.stored {
            return Err(past_limit(self.place, "the stored patterns", self.limits.stored, "atoms"));
        }
        self.spend(size)
    }

    fn spend(&mut self, work: usize) -> Fallible<()> {
        self.work = self.work.saturating_add(work);
        if self.work > self.limits.work {
            return Err(past_limit(
                self.place,
                "the run",
                self.limits.work,
                "atoms and steps of work",
            ));
        }
        Ok(())
    }

    fn too_large(&self) -> RawFault {
        past_limit(self.place, "the pattern", self.limits.pattern, "atoms")
    }

    fn error(&self, message: impl ToString) -> RawFault {
        RawFault::new(self.place, message)
    }
}
