//! A lead sheet: chord symbols in bars, with its repeats written out. It needs a metre and a key to
//! become a timeline.

use super::error::Word;
use super::symbol::Symbol;
use super::tokens::{Token, Tokens};
use super::{Progression, ProgressionError, Timeline};
use crate::pitch::RootedScale;
use crate::time::{Metre, Span, Ticks};

/// Every mark has a byte, so only repeats can reach this.
const MAX_MARKS: usize = 2 * Progression::MAX_BYTES;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Sheet {
    changes: Vec<Change>,
    bars: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Change {
    bar: usize,
    /// The bar is shared evenly by `shares` chords and carries, and this is one of them, from 0.
    share: usize,
    shares: usize,
    symbol: Option<Symbol>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    Chord(Option<Symbol>),
    Carry,
    BarLine,
}

impl Sheet {
    pub fn parse(text: &str) -> Result<Self, ProgressionError> {
        let mut repeats = Repeats::default();
        for token in Tokens::new(text) {
            let (token, bytes) = token?;
            if !repeats.can_take(token) {
                return Err(ProgressionError::EmptyRepeat { word: Word::new(text, bytes) });
            }
            repeats.take(token)?;
        }
        repeats.end_section()?;

        let Repeats { marks, has_bar_lines, .. } = repeats;
        let same_bar = |a: &Mark, b: &Mark| has_bar_lines && ![a, b].contains(&&Mark::BarLine);
        let mut sheet = Self { changes: Vec::new(), bars: 0 };
        for bar in marks.chunk_by(same_bar).filter(|bar| bar[0] != Mark::BarLine) {
            for (share, &mark) in bar.iter().enumerate() {
                if let Mark::Chord(symbol) = mark {
                    sheet.changes.push(Change {
                        bar: sheet.bars,
                        share,
                        shares: bar.len(),
                        symbol,
                    });
                }
            }
            sheet.bars += 1;
        }
        if sheet.changes.is_empty() {
            Err(ProgressionError::Empty)
        } else if sheet.bars > Progression::MAX_BARS {
            Err(ProgressionError::TooManyBars)
        } else {
            Ok(sheet)
        }
    }

    pub fn has_numerals(&self) -> bool {
        self.changes.iter().any(|change| matches!(change.symbol, Some(Symbol::Numeral(_))))
    }

    pub fn timeline(&self, metre: Metre, key: &RootedScale) -> Timeline {
        let bar = metre.bar();
        let placed = |change: &Change| {
            let start =
                bar * change.bar as i64 + bar.scaled(change.share as i64, change.shares as i64);
            (start, change.symbol.map(|symbol| symbol.in_key(key)))
        };
        // The progression goes round, so a carry at its start carries its last chord.
        let carried = self.changes.last().map(|last| (Ticks::ZERO, placed(last).1));
        Timeline::new(
            carried.into_iter().chain(self.changes.iter().map(placed)),
            bar * self.bars as i64,
        )
    }
}

/// Writes repeats out as the tokens come. Where something begins is an index into `marks`.
#[derive(Default)]
struct Repeats {
    marks: Vec<Mark>,
    chords: usize,
    has_bar_lines: bool,
    /// Where the line began, or the last `x2` on it ended.
    line: usize,
    /// Where `:|` goes back to.
    repeat: usize,
    brackets: Vec<usize>,
    /// What an `x2` would repeat if it came next, when that is not the line.
    passage: Option<Passage>,
    /// Where a section such as `[Chorus] x2` began, and how many times it is played.
    section: Option<(usize, usize)>,
}

#[derive(Clone, Copy)]
enum Passage {
    /// From here to the last mark.
    Once(usize),
    /// The same, and `:|` has played it twice already.
    Twice(usize),
    /// The section that a label has just begun.
    Coming,
}

impl Repeats {
    fn can_take(&self, token: Token) -> bool {
        match (token, self.passage) {
            (Token::Times(0), _) => false,
            (Token::Times(_), None) => self.has_any_since(self.line),
            _ => true,
        }
    }

    fn has_any_since(&self, start: usize) -> bool {
        self.marks[start..].iter().any(|&mark| mark != Mark::BarLine)
    }

    fn take(&mut self, token: Token) -> Result<(), ProgressionError> {
        self.has_bar_lines |=
            matches!(token, Token::BarLine | Token::RepeatStart | Token::RepeatEnd);
        match token {
            Token::Chord(symbol) => self.push(Mark::Chord(Some(symbol)))?,
            Token::NoChord => self.push(Mark::Chord(None))?,
            Token::Carry => self.push(Mark::Carry)?,
            Token::BarLine => self.end_bar(),
            Token::Ignored => {}
            Token::LineBreak => {
                self.end_bar();
                if self.passage.is_none() && self.has_any_since(self.line) {
                    self.passage = Some(Passage::Once(self.line));
                }
                self.line = self.marks.len();
            }
            Token::Label => {
                self.end_section()?;
                (self.line, self.repeat) = (self.marks.len(), self.marks.len());
                self.passage = Some(Passage::Coming);
            }
            Token::RepeatStart => {
                self.end_bar();
                self.repeat = self.marks.len();
            }
            Token::RepeatEnd => {
                self.end_bar();
                self.play(self.repeat, 2)?;
                self.passage = Some(Passage::Twice(self.repeat));
                self.repeat = self.marks.len();
            }
            Token::Open => self.brackets.push(self.marks.len()),
            Token::Close => self.passage = self.brackets.pop().map(Passage::Once).or(self.passage),
            Token::Times(times) => self.times(times)?,
        }
        Ok(())
    }

    fn times(&mut self, times: usize) -> Result<(), ProgressionError> {
        match self.passage.take() {
            None => {
                self.end_bar();
                self.play(self.line, times)?;
            }
            Some(Passage::Once(start)) => {
                // Brackets around whole bars repeat those, and brackets within a bar stay in it.
                if self.marks[start..].contains(&Mark::BarLine) {
                    self.end_bar();
                }
                self.play(start, times)?;
            }
            Some(Passage::Twice(start)) => {
                let end = self.marks.len();
                let once = start + (end - start) / 2;
                self.chords -= count_chords(&self.marks[once..]);
                self.marks.truncate(once);
                self.brackets.retain(|&bracket| bracket <= once);
                self.play(start, times)?;
                self.repeat = self.marks.len();
            }
            Some(Passage::Coming) => self.section = Some((self.marks.len(), times)),
        }
        self.line = self.marks.len();
        Ok(())
    }

    fn push(&mut self, mark: Mark) -> Result<(), ProgressionError> {
        self.passage = None;
        self.marks.push(mark);
        self.chords += count_chords(&[mark]);
        if self.chords > Progression::MAX_CHORDS {
            Err(ProgressionError::TooManyChords)
        } else {
            Ok(())
        }
    }

    fn end_bar(&mut self) {
        if self.marks.last().is_some_and(|&last| last != Mark::BarLine) {
            self.marks.push(Mark::BarLine);
        }
    }

    fn end_section(&mut self) -> Result<(), ProgressionError> {
        self.end_bar();
        self.section.take().map_or(Ok(()), |(start, times)| self.play(start, times))
    }

    /// Makes all from `start` on be heard `times` times.
    fn play(&mut self, start: usize, times: usize) -> Result<(), ProgressionError> {
        let (passage, more) = (start..self.marks.len(), times - 1);
        if passage.is_empty() || more == 0 {
            return Ok(());
        }
        let chords = count_chords(&self.marks[passage.clone()]).saturating_mul(more);
        self.chords = self.chords.saturating_add(chords);
        if self.chords > Progression::MAX_CHORDS {
            return Err(ProgressionError::TooManyChords);
        }
        if passage.len().saturating_mul(more).saturating_add(passage.end) > MAX_MARKS {
            return Err(ProgressionError::TooManyBars);
        }
        (0..more).for_each(|_| self.marks.extend_from_within(passage.clone()));
        Ok(())
    }
}

fn count_chords(marks: &[Mark]) -> usize {
    marks.iter().filter(|mark| matches!(mark, Mark::Chord(_))).count()
}

/// `timeline` in whole bars. Changes that no even share of a bar meets go to the nearest 16th.
pub(super) fn write(timeline: &Timeline, metre: Metre, key: &RootedScale) -> String {
    let bar = metre.bar();
    let count = timeline.length().ceil(bar) / bar;
    let bars: Vec<_> = (0..count)
        .map(|index| write_bar(timeline, Span::new(bar * index, bar * (index + 1)), key))
        .collect();
    // Without a bar line, each chord would be a bar.
    if count == 1 && bars[0].contains(' ') { format!("| {} |", bars[0]) } else { bars.join(" | ") }
}

fn write_bar(timeline: &Timeline, bar: Span, key: &RootedScale) -> String {
    const FINEST: Ticks = Ticks(40);
    let chords = timeline.excerpt(bar);
    let grid = chords.spans().fold(bar.length(), |grid, (span, _)| grid.common_grid(span.start));
    let grid = if grid < FINEST { bar.length().common_grid(Ticks::SIXTEENTH) } else { grid };
    let is_held_over = timeline.span_at(bar.start).start < bar.start;
    let mut last = is_held_over.then(|| timeline.chord_at(bar.start));
    let word = |share: i64| {
        let chord = chords.chord_at(grid * share + grid.scaled(1, 2));
        let is_carried = last == Some(chord);
        last = Some(chord);
        match chord {
            _ if is_carried && grid == bar.length() => "%".to_owned(),
            _ if is_carried => ".".to_owned(),
            Some(chord) => chord.name(key),
            None => "N.C.".to_owned(),
        }
    };
    (0..bar.length() / grid).map(word).collect::<Vec<_>>().join(" ")
}
