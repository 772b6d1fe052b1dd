//! The `.bmb` language of Giraudo's Bud Music Box. It is pure: text goes in, and rules or effects
//! come out for the caller to act on. It allocates, so it never runs on the audio thread.

mod expression;
mod fault;
mod lexer;
mod limits;
mod machine;
mod parser;
mod piece;
mod state;
mod syntax;

pub(crate) use fault::{Fault, Place};
pub(crate) use piece::Piece;
pub(crate) use state::State;

use crate::operad::{BudSystem, MultiPattern};
use fault::RawFault;
use limits::{Limits, MAX_ERRORS};
use machine::{Machine, Outcome};
use syntax::{Action, Instruction};

/// A program with no syntax error.
#[derive(Debug, Clone)]
pub(crate) struct Program {
    text: String,
    /// Every name and colour, once each. Instructions refer to them by position.
    words: Vec<String>,
    instructions: Vec<Instruction>,
}

impl Program {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let (words, instructions) = parser::parse(text).map_err(|fault| fault.locate(text))?;
        Ok(Self { text: text.to_owned(), words, instructions })
    }

    /// The rules and the initial colour of the last `generate`, which is not itself run. The name
    /// `seed` stands for `seed` until the program defines it, and nothing is shown or written.
    pub fn system(&self, seed: &MultiPattern, variation: u64) -> Result<BudSystem, Fault> {
        let mut generates =
            self.instructions.iter().enumerate().filter_map(|(index, instruction)| {
                let Action::Generate(generate) = &instruction.action else { return None };
                Some((index, generate, instruction.place))
            });
        let Some((index, generate, place)) = generates.next_back() else {
            let end = self.text.trim_end().len();
            let message = "the program has no 'generate' to take the rules from";
            return Err(self.fault(Place::new(end, end), message));
        };
        let mut machine = Machine::new(&self.words, Limits::SYSTEM, variation).with_seed(seed);
        let mut before = self.instructions[..index].iter().filter(|it| !it.action.is_effect());
        before
            .try_for_each(|instruction| machine.execute(instruction).map(drop))
            .and_then(|()| machine.system(generate, place))
            .map_err(|fault| fault.locate(&self.text))
    }

    /// Starts a run whose draws are all decided by `variation`.
    pub fn run(&self, variation: u64) -> Run<'_> {
        let machine = Machine::new(&self.words, Limits::RUN, variation);
        Run { text: &self.text, rest: &self.instructions, machine, errors: 0 }
    }

    pub fn fault(&self, place: Place, message: impl ToString) -> Fault {
        RawFault::new(place, message).locate(&self.text)
    }
}

/// Output or a message from a run, for the caller to act on.
pub(crate) enum Effect<'a> {
    Show(&'a State<'a>),
    Write(Piece),
    Play(Piece),
    /// The instruction ran, but may not do what its author meant.
    Warning(Fault),
    /// The instruction changed nothing. The run goes on, unless a limit was passed.
    Error(Fault),
}

/// A program that is running. Effects are taken one at a time, since each may be large.
pub(crate) struct Run<'a> {
    text: &'a str,
    rest: &'a [Instruction],
    machine: Machine<'a>,
    errors: usize,
}

impl Run<'_> {
    /// Runs up to the next effect. `None` is the end.
    pub fn advance(&mut self) -> Option<Effect<'_>> {
        loop {
            let instruction = self.rest.split_off_first()?;
            let outcome = if self.errors < MAX_ERRORS {
                self.machine.execute(instruction)
            } else {
                let message = format!("the run has reached the limit of {MAX_ERRORS} errors");
                Err(RawFault::limit(instruction.place, message))
            };
            return Some(match outcome {
                Ok(Outcome::Done) => continue,
                Ok(Outcome::Show) => Effect::Show(self.machine.state()),
                Ok(Outcome::Write(piece)) => Effect::Write(piece),
                Ok(Outcome::Play(piece)) => Effect::Play(piece),
                Ok(Outcome::Warning(fault)) => Effect::Warning(fault.locate(self.text)),
                Err(fault) => {
                    self.errors += 1;
                    if fault.ends_the_run {
                        self.rest = &[];
                    }
                    Effect::Error(fault.locate(self.text))
                }
            });
        }
    }
}

#[cfg(test)]
mod tests;
