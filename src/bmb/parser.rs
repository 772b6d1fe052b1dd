//! Reads tokens as instructions, and stops at the first syntax error.

use std::collections::BTreeMap;
use std::mem;

use super::fault::{Place, RawFault, quoted};
use super::lexer::{INSTRUCTIONS, Lexer, MONOIDS, Token};
use super::syntax::{Action, Expression, Generate, Inputs, Instruction, Name};
use crate::operad::{Atom, Color, Degree, Mode, Monoid};
use crate::text::suggestion;

type Parsed<T> = Result<T, RawFault>;

/// The program's words and its instructions.
pub(super) fn parse(text: &str) -> Parsed<(Vec<String>, Vec<Instruction>)> {
    let mut lexer = Lexer::new(text);
    let (token, place) = lexer.token()?;
    let (words, positions) = (Vec::new(), BTreeMap::new());
    let mut parser = Parser { text, lexer, token, place, taken_end: 0, words, positions };
    let mut instructions = Vec::new();
    while parser.token != Token::End {
        let start = parser.place.start;
        let action = parser.action()?;
        instructions.push(Instruction { action, place: Place::new(start, parser.taken_end) });
    }
    Ok((parser.words, instructions))
}

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    /// The token that is up next, and its place.
    token: Token<'a>,
    place: Place,
    /// Where the last token that was taken ends.
    taken_end: usize,
    words: Vec<String>,
    positions: BTreeMap<&'a str, usize>,
}

impl Parser<'_> {
    fn action(&mut self) -> Parsed<Action> {
        let keyword = match self.token {
            Token::Keyword(keyword) if INSTRUCTIONS.contains(&keyword) => keyword,
            Token::Number(_) | Token::Minus | Token::Rests(_) if self.taken_end == 0 => {
                let hint =
                    "a pattern by itself is a figure: draw it under Mix, or give it to --figure";
                return Err(RawFault::new(self.place, format!("expected an instruction; {hint}")));
            }
            _ => return Err(self.unexpected("an instruction", &INSTRUCTIONS)),
        };
        self.advance()?;
        Ok(match keyword {
            "scale" => Action::Scale(self.numbers(Self::positive)?),
            "root" => Action::Root(self.natural()?),
            "tempo" => Action::Tempo(self.positive()?),
            "sounds" => Action::Sounds(self.numbers(Self::natural)?),
            "monoid" => Action::Monoid(self.monoid()?),
            "colorize" | "mono-colorize" => Action::Colorize {
                result: self.name()?,
                output: self.color()?,
                pattern: self.name()?,
                inputs: match keyword {
                    "colorize" => Inputs::Each(self.colors()?),
                    _ => Inputs::All(self.color()?),
                },
            },
            "generate" => Action::Generate(Generate {
                result: self.name()?,
                mode: self.mode()?,
                steps: count(self.natural()?),
                initial: self.color()?,
                rules: self.names()?,
            }),
            "show" => Action::Show,
            "write" => Action::Write(self.name()?),
            "play" => Action::Play(self.name()?),
            _ => Action::Define(self.name()?, self.expression(keyword)?),
        })
    }

    fn expression(&mut self, keyword: &str) -> Parsed<Expression> {
        if keyword == "multi-pattern" {
            return self.voices().map(Expression::Voices);
        }
        let first = self.name()?;
        Ok(match keyword {
            "mirror" => Expression::Mirror(first),
            "inverse" => Expression::Inverse(first),
            "concatenate" => Expression::Concatenate(first, self.more_names(Vec::new())?),
            "concatenate-repeat" => Expression::ConcatenateRepeat(first, count(self.positive()?)),
            "stack" => Expression::Stack(first, self.more_names(Vec::new())?),
            "stack-repeat" => Expression::StackRepeat(first, count(self.positive()?)),
            "partial-compose" => {
                Expression::PartialCompose(first, count(self.positive()?), self.name()?)
            }
            "full-compose" => Expression::FullCompose(first, self.names()?),
            _ => Expression::HomogeneousCompose(first, self.name()?),
        })
    }

    fn voices(&mut self) -> Parsed<Vec<Vec<Atom>>> {
        let (mut voices, mut voice) = (Vec::new(), Vec::new());
        loop {
            match self.token {
                Token::Minus | Token::Number(_) => {
                    voice.push(Atom::beat(Degree(self.integer()?)));
                    continue;
                }
                Token::Rests(rests) => voice.resize(voice.len() + rests, Atom::REST),
                Token::Plus => voices.push(mem::take(&mut voice)),
                _ => break,
            }
            self.advance()?;
        }
        voices.push(voice);
        Ok(voices)
    }

    fn monoid(&mut self) -> Parsed<Monoid> {
        Ok(match self.value("add, cyclic, mul, mul-mod or max", &MONOIDS)? {
            "add" => Monoid::Add,
            "cyclic" => Monoid::Cyclic(self.positive()?),
            "mul" => Monoid::Mul,
            "mul-mod" => Monoid::MulMod(self.positive()?),
            _ => Monoid::Max(self.integer()?),
        })
    }

    fn mode(&mut self) -> Parsed<Mode> {
        let modes = ["partial", "full", "homogeneous", "colored", "coloured"];
        Ok(match self.value("partial, full, homogeneous or colored", &modes)? {
            "partial" => Mode::Partial,
            "full" => Mode::Full,
            _ => Mode::Colored,
        })
    }

    /// One of `values`, in any letter case. No name can stand here, so none is mistaken for it.
    fn value(&mut self, expected: &str, values: &[&'static str]) -> Parsed<&'static str> {
        let Place { start, end } = self.place;
        let fits = |value: &&str| {
            let typed = self.text.get(start..end.max(start + value.len()));
            self.token != Token::End && typed.is_some_and(|typed| typed.eq_ignore_ascii_case(value))
        };
        let value = values.iter().copied().filter(fits).max_by_key(|value| value.len());
        let value = value.ok_or_else(|| self.unexpected(expected, values))?;
        self.place.end = start + value.len();
        self.lexer.seek(self.place.end);
        self.advance()?;
        Ok(value)
    }

    fn name(&mut self) -> Parsed<Name> {
        let Token::Name(name) = self.token else { return Err(self.unexpected("a name", &[])) };
        let word = *self.positions.entry(name).or_insert_with(|| {
            self.words.push(name.to_owned());
            self.words.len() - 1
        });
        let place = self.place;
        self.advance()?;
        Ok(Name { word, place })
    }

    fn names(&mut self) -> Parsed<Vec<Name>> {
        let first = self.name()?;
        self.more_names(vec![first])
    }

    fn more_names(&mut self, mut names: Vec<Name>) -> Parsed<Vec<Name>> {
        while matches!(self.token, Token::Name(_)) {
            names.push(self.name()?);
        }
        Ok(names)
    }

    fn color(&mut self) -> Parsed<Color> {
        if self.token != Token::Percent {
            return Err(self.unexpected("a colour, such as %a", &[]));
        }
        self.advance()?;
        Ok(Color(self.name()?.word as u32))
    }

    fn colors(&mut self) -> Parsed<Vec<Color>> {
        let mut colors = Vec::new();
        while self.token == Token::Percent {
            colors.push(self.color()?);
        }
        Ok(colors)
    }

    fn numbers(&mut self, number: fn(&mut Self) -> Parsed<i64>) -> Parsed<Vec<i64>> {
        let mut numbers = vec![number(self)?];
        while matches!(self.token, Token::Number(_) | Token::Minus) {
            numbers.push(number(self)?);
        }
        Ok(numbers)
    }

    fn positive(&mut self) -> Parsed<i64> {
        self.number_from(1, "a number from 1 up")
    }

    fn natural(&mut self) -> Parsed<i64> {
        self.number_from(0, "a number from 0 up")
    }

    fn integer(&mut self) -> Parsed<i64> {
        let mut sign = 1;
        while self.token == Token::Minus {
            sign = -sign;
            self.advance()?;
        }
        Ok(sign * self.number_from(0, "a number")?)
    }

    fn number_from(&mut self, least: i64, expected: &str) -> Parsed<i64> {
        match self.token {
            Token::Number(number) if number >= least => self.advance().map(|()| number),
            _ => Err(self.unexpected(expected, &[])),
        }
    }

    fn advance(&mut self) -> Parsed<()> {
        self.taken_end = self.place.end;
        (self.token, self.place) = self.lexer.token()?;
        Ok(())
    }

    fn unexpected(&self, expected: &str, likely: &[&str]) -> RawFault {
        let from_here = &self.text[self.place.start..];
        let found = match self.token {
            Token::End => "the end of the program".to_owned(),
            Token::Keyword(keyword) => format!("the keyword '{keyword}'"),
            Token::Name(_) => {
                // A mistyped `multi-patern` is three tokens, but one word to its author.
                let in_word = |c: char| c.is_ascii_alphanumeric() || "-_'".contains(c);
                let word = from_here.split(|c| !in_word(c)).next().unwrap_or_default();
                quoted(word) + &suggestion(word, likely.iter().copied())
            }
            _ => quoted(&self.text[self.place.start..self.place.end]),
        };
        RawFault::new(self.place, format!("expected {expected}, found {found}"))
    }
}

/// A count too large for this machine is past every limit anyway.
fn count(number: i64) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}
