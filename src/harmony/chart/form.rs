//! Writes out the form of a chart: its repeats, endings, jumps, and sections that come back.

use std::ops::Range;

use super::bars::Counting;
use super::tokens::{Jump, Token, Word};
use super::words::kind_of;
use crate::harmony::error::Culprit;
use crate::harmony::symbol::Symbol;
use crate::harmony::{Progression, ProgressionError};
use crate::text::{fold, one_line};

/// Every mark has a byte, so only repeats can reach this.
const MAX_MARKS: usize = 4 * Progression::MAX_BYTES;

/// An even share of a bar.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Slot {
    /// `None` holds the chord before. `Some(None)` is N.C.
    pub chord: Option<Option<Symbol>>,
    pub bytes: Range<usize>,
    pub counting: Counting,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Mark {
    Slot(Slot),
    BarLine,
    /// The place of its [`Label`].
    Section(usize),
}

/// A section as it stands in the text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Label {
    /// Empty for what belongs to none.
    pub name: String,
    /// From its line up to the next label's.
    pub bytes: Range<usize>,
    /// It has no chords of its own, and plays an earlier section's.
    pub is_bare: bool,
}

/// What an `x2` would repeat if it came next, when that is not the line.
#[derive(Clone, Copy)]
enum Passage {
    /// From here to the last mark.
    Once(usize),
    /// From `start` to `end`, which `:|` has played again, but for any first ending.
    Twice { start: usize, ending: usize, end: usize },
    /// The section that a label has just begun.
    Coming,
}

/// Where something begins is an index into `marks`.
#[derive(Default)]
pub(super) struct Form {
    pub marks: Vec<Mark>,
    pub labels: Vec<Label>,
    /// A repeat sign may then be for words or a riff, which have no chords.
    has_lyrics: bool,
    chords: usize,
    /// Where the line began, or the last `x2` on it ended.
    line: usize,
    /// Where `:|` goes back to.
    repeat: usize,
    first_ending: Option<usize>,
    brackets: Vec<usize>,
    passage: Option<Passage>,
    /// Where the section began, and how many times it is played.
    section: Option<(usize, usize)>,
    /// The sections that have chords, each with its folded name and its kind.
    written: Vec<([String; 2], Range<usize>)>,
    sign: usize,
    until: Option<usize>,
}

impl Form {
    pub fn new(has_lyrics: bool) -> Self {
        Self { has_lyrics, ..Self::default() }
    }

    /// Takes the words of the line at `start`, which has all its bar lines.
    pub fn take_line(
        &mut self,
        text: &str,
        start: usize,
        counting: Counting,
        words: &[Word],
    ) -> Result<(), ProgressionError> {
        for (index, Word { token, bytes }) in words.iter().cloned().enumerate() {
            match token {
                Token::Chord(symbol) => self.push(Slot { chord: Some(symbol), bytes, counting })?,
                Token::Again => self.push(Slot { chord: None, bytes, counting })?,
                Token::Label | Token::EndOfSection => {
                    let from = if index == 0 && token == Token::Label {
                        start
                    } else {
                        text[..bytes.start].trim_end_matches(['[', '(']).len()
                    };
                    self.begin_section(name_of(&text[bytes]), from..text.len())?;
                }
                Token::Times(_)
                    if self.has_lyrics
                        && self.passage.is_none()
                        && !self.has_any_since(self.line) => {}
                Token::Times(times)
                    if times == 0 || self.passage.is_none() && !self.has_any_since(self.line) =>
                {
                    return Err(ProgressionError::EmptyRepeat { word: Culprit::new(text, bytes) });
                }
                _ => self.take_sign(token)?,
            }
        }
        self.end_bar();
        if self.passage.is_none() && self.has_any_since(self.line) {
            self.passage = Some(Passage::Once(self.line));
        }
        self.line = self.marks.len();
        Ok(())
    }

    fn take_sign(&mut self, token: Token) -> Result<(), ProgressionError> {
        if !matches!(token, Token::Open | Token::Close | Token::Times(_)) {
            self.end_bar();
        }
        let here = self.marks.len();
        match token {
            Token::RepeatStart => (self.repeat, self.first_ending) = (here, None),
            Token::Ending(1) => self.first_ending = Some(here),
            Token::Ending(_) if self.first_ending.is_none() => {}
            Token::RepeatEnd | Token::Ending(_) => {
                let (start, ending) = (self.repeat, self.first_ending.take().unwrap_or(here));
                self.play(start..ending, 1)?;
                self.passage = Some(Passage::Twice { start, ending, end: here });
                self.repeat = self.marks.len();
            }
            Token::Open => self.brackets.push(here),
            Token::Close => self.passage = self.brackets.pop().map(Passage::Once).or(self.passage),
            Token::Times(times) => self.times(times)?,
            Token::Jump(Jump::Sign) => self.sign = here,
            Token::Jump(Jump::Until) => self.until = Some(here),
            Token::Jump(jump) => {
                self.end_section()?;
                let start = if jump == Jump::ToTheSign { self.sign } else { 0 };
                let end = self.until.take().filter(|&it| it > start).unwrap_or(self.marks.len());
                self.play(start..end, 1)?;
                (self.line, self.repeat, self.passage, self.first_ending) =
                    (self.marks.len(), self.marks.len(), None, None);
            }
            _ => {}
        }
        Ok(())
    }

    fn times(&mut self, times: usize) -> Result<(), ProgressionError> {
        match self.passage.take() {
            None => {
                self.end_bar();
                self.play(self.line..self.marks.len(), times - 1)?;
            }
            Some(Passage::Once(start)) => {
                // Brackets around whole bars repeat those, and brackets within a bar stay in it.
                if self.marks[start..].contains(&Mark::BarLine) {
                    self.end_bar();
                }
                self.play(start..self.marks.len(), times - 1)?;
            }
            Some(Passage::Twice { start, ending, end }) => {
                self.chords -= count_chords(&self.marks[end..]);
                self.marks.truncate(end);
                self.brackets.retain(|&bracket| bracket <= end);
                (self.sign, self.until) = (self.sign.min(end), self.until.map(|it| it.min(end)));
                self.first_ending = None;
                self.play(start..end, times.saturating_sub(2))?;
                self.play(start..ending, usize::from(times > 1))?;
                self.repeat = self.marks.len();
            }
            Some(Passage::Coming) => self.section = self.section.map(|(start, _)| (start, times)),
        }
        self.line = self.marks.len();
        Ok(())
    }

    fn begin_section(&mut self, name: String, bytes: Range<usize>) -> Result<(), ProgressionError> {
        self.end_section()?;
        if let Some(last) = self.labels.last_mut() {
            last.bytes.end = bytes.start;
        }
        self.section = Some((self.marks.len(), 1));
        self.marks.push(Mark::Section(self.labels.len()));
        self.labels.push(Label { name, bytes, is_bare: false });
        (self.line, self.repeat) = (self.marks.len(), self.marks.len());
        (self.passage, self.first_ending) = (Some(Passage::Coming), None);
        self.brackets.clear();
        Ok(())
    }

    /// A label with no chords under it plays the last section of its name, or else of its kind.
    pub fn end_section(&mut self) -> Result<(), ProgressionError> {
        self.end_bar();
        let Some(((start, times), label)) = self.section.take().zip(self.labels.last()) else {
            return Ok(());
        };
        let names = [fold(&label.name), kind_of(&label.name)];
        if self.has_any_since(start) {
            self.written.push((names, start + 1..self.marks.len()));
        } else {
            let last_with =
                |which: usize| self.written.iter().rev().find(|it| it.0[which] == names[which]);
            let Some((_, earlier)) =
                last_with(0).or_else(|| last_with(1)).filter(|_| !names[0].is_empty())
            else {
                return Ok(());
            };
            self.play(earlier.clone(), 1)?;
            self.labels.last_mut().into_iter().for_each(|it| it.is_bare = true);
        }
        self.play(start..self.marks.len(), times - 1)
    }

    fn has_any_since(&self, start: usize) -> bool {
        self.marks[start..].iter().any(|it| matches!(it, Mark::Slot(_)))
    }

    fn push(&mut self, slot: Slot) -> Result<(), ProgressionError> {
        self.passage = None;
        self.chords += usize::from(slot.chord.is_some());
        self.marks.push(Mark::Slot(slot));
        if self.chords > Progression::MAX_CHORDS {
            Err(ProgressionError::TooManyChords)
        } else {
            Ok(())
        }
    }

    fn end_bar(&mut self) {
        if matches!(self.marks.last(), Some(Mark::Slot(_))) {
            self.marks.push(Mark::BarLine);
        }
    }

    /// Adds `passage` so many `more` times.
    fn play(&mut self, passage: Range<usize>, more: usize) -> Result<(), ProgressionError> {
        if passage.is_empty() || more == 0 {
            return Ok(());
        }
        let chords = count_chords(&self.marks[passage.clone()]).saturating_mul(more);
        self.chords = self.chords.saturating_add(chords);
        if self.chords > Progression::MAX_CHORDS {
            return Err(ProgressionError::TooManyChords);
        }
        if passage.len().saturating_mul(more).saturating_add(self.marks.len()) > MAX_MARKS {
            return Err(ProgressionError::TooManyBars);
        }
        (0..more).for_each(|_| self.marks.extend_from_within(passage.clone()));
        Ok(())
    }
}

fn count_chords(marks: &[Mark]) -> usize {
    marks.iter().filter(|it| matches!(it, Mark::Slot(Slot { chord: Some(_), .. }))).count()
}

/// As a label is shown. ChordPro's names are short, or in small letters.
fn name_of(written: &str) -> String {
    let name = match written {
        "soc" | "chorus" => "Chorus",
        "sov" | "verse" => "Verse",
        "sob" | "bridge" => "Bridge",
        _ => written.trim_matches(['"', ':', ' ']),
    };
    one_line(&name.chars().take(Symbol::MAX_BYTES).collect::<String>())
}
