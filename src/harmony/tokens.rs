//! Splits a lead sheet into chords and marks, and passes over its headings and punctuation.

use std::ops::Range;

use super::ProgressionError;
use super::symbol::{self, Symbol};
use crate::text::{is_blank, is_minus};
use crate::time::Metre;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Chord(Symbol),
    NoChord,
    Carry,
    BarLine,
    LineBreak,
    /// A section's name, such as `[Verse]`.
    Label,
    /// A colon after a label or between two repeats, or a time signature: the song has its own.
    Ignored,
    RepeatStart,
    RepeatEnd,
    Open,
    Close,
    /// `x2`
    Times(usize),
}

/// Longer marks come before those that they start with.
const MARKS: [(&str, Token); 21] = [
    (":||", Token::RepeatEnd),
    (":|", Token::RepeatEnd),
    (":‖", Token::RepeatEnd),
    ("𝄇", Token::RepeatEnd),
    ("||:", Token::RepeatStart),
    ("|:", Token::RepeatStart),
    ("‖:", Token::RepeatStart),
    ("𝄆", Token::RepeatStart),
    (":", Token::Ignored),
    ("|", Token::BarLine),
    ("‖", Token::BarLine),
    ("│", Token::BarLine),
    ("｜", Token::BarLine),
    (".", Token::Carry),
    ("/", Token::Carry),
    ("%", Token::Carry),
    ("·", Token::Carry),
    ("(", Token::Open),
    ("[", Token::Open),
    (")", Token::Close),
    ("]", Token::Close),
];

const NO_CHORD: [&str; 4] = ["N.C.", "N.C", "N/C", "NC"];
/// These need no brackets or colon to be labels.
const SECTIONS: [&str; 16] = [
    "intro",
    "verse",
    "pre-chorus",
    "prechorus",
    "pre",
    "tag",
    "end",
    "ending",
    "chorus",
    "refrain",
    "hook",
    "bridge",
    "solo",
    "interlude",
    "outro",
    "coda",
];
/// A line that starts with one of these holds no chords, though `Key: Am` seems to.
const HEADINGS: [&str; 8] = ["key", "capo", "tempo", "bpm", "time", "title", "artist", "tuning"];

pub(super) fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

fn is_separator(character: char) -> bool {
    is_blank(character) || is_minus(character) || ",;>→*\"'“”‘’`".contains(character)
}

/// Gives each token with its bytes, up to the first word that is none.
pub(super) struct Tokens<'a> {
    text: &'a str,
    /// What is left of the line.
    line: Range<usize>,
    is_line_start: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, line: line_from(text, 0), is_line_start: true }
    }
}

fn line_from(text: &str, start: usize) -> Range<usize> {
    start..text[start..].find(is_line_break).map_or(text.len(), |length| start + length)
}

impl Iterator for Tokens<'_> {
    type Item = Result<(Token, Range<usize>), ProgressionError>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.text[self.line.clone()].trim_start_matches(is_separator);
        let start = self.line.end - rest.len();
        let is_full_stop = rest.starts_with('.')
            && rest[1..].chars().all(is_blank)
            && self.text[..start].ends_with(char::is_alphanumeric);
        if rest.is_empty() || is_full_stop {
            let end = self.line.end;
            self.line = line_from(self.text, end + self.text[end..].chars().next()?.len_utf8());
            self.is_line_start = true;
            return Some(Ok((Token::LineBreak, end..self.line.start)));
        }
        let label = self.is_line_start.then(|| line_label(rest)).flatten();
        let label = label.or_else(|| bracketed_label(rest)).map(|length| (Token::Label, length));
        self.is_line_start = false;
        let Some((token, length)) = label.or_else(|| token(rest)) else {
            self.line = self.text.len()..self.text.len();
            return Some(Err(ProgressionError::not_a_chord(
                self.text,
                start..start + word_length(rest),
            )));
        };
        self.line.start = start + length;
        Some(Ok((token, start..self.line.start)))
    }
}

/// The token that `text` starts with, and its length.
fn token(text: &str) -> Option<(Token, usize)> {
    let mark = MARKS.iter().find(|(mark, _)| text.starts_with(mark));
    let is_no_chord = |word: &&&str| starts_with_word(text, word);
    times(text)
        .or_else(|| mark.map(|&(mark, token)| (token, mark.len())))
        .or_else(|| NO_CHORD.iter().find(is_no_chord).map(|word| (Token::NoChord, word.len())))
        .or_else(|| chord(text))
        .or_else(|| time_signature(text))
}

fn time_signature(text: &str) -> Option<(Token, usize)> {
    let word = text.split(|sign: char| !sign.is_alphanumeric() && sign != '/').next()?;
    word.parse::<Metre>().ok().map(|_| (Token::Ignored, word.len()))
}

fn starts_with_word(text: &str, word: &str) -> bool {
    text.split_at_checked(word.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic)
    })
}

/// `x2`, `x 2`, `2x`, or one of those in brackets.
fn times(text: &str) -> Option<(Token, usize)> {
    const SIGNS: [char; 3] = ['x', 'X', '×'];
    fn number(text: &str) -> Option<(usize, &str)> {
        let rest = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
        let digits = &text[..text.len() - rest.len()];
        (!digits.is_empty()).then(|| (digits.parse().unwrap_or(usize::MAX), rest))
    }
    let bracketed = text.strip_prefix(['(', '[']);
    let inner = bracketed.unwrap_or(text);
    let (count, rest) = match inner.strip_prefix(SIGNS) {
        Some(rest) => number(rest.strip_prefix(is_blank).unwrap_or(rest))?,
        None => number(inner).and_then(|(count, rest)| Some((count, rest.strip_prefix(SIGNS)?)))?,
    };
    let rest = if bracketed.is_some() { rest.strip_prefix([')', ']'])? } else { rest };
    (!rest.starts_with(char::is_alphanumeric))
        .then_some((Token::Times(count), text.len() - rest.len()))
}

/// The longest chord that stops where a word may stop. So `A-7` is one chord and `A-F` is two.
fn chord(text: &str) -> Option<(Token, usize)> {
    let (mut longest, mut depth) = (None, 0_usize);
    for (index, character) in text.char_indices().take(Symbol::MAX_BYTES) {
        match character {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ')' | '|' => break,
            ' ' if [" major", " minor"]
                .iter()
                .any(|word| starts_with_word(&text[index..], word)) => {}
            _ if depth == 0 && is_blank(character) => break,
            _ => {}
        }
        let (word, rest) = text.split_at(index + character.len_utf8());
        let is_arrow = is_minus(character) && rest.starts_with('>');
        let is_repeat_sign = character == ':';
        if depth == 0 && !is_arrow && !is_repeat_sign && can_follow_a_chord(rest) {
            let symbol = Symbol::parse(word);
            longest = symbol.map(|symbol| (Token::Chord(symbol), word.len())).or(longest);
        }
    }
    longest
}

fn can_follow_a_chord(rest: &str) -> bool {
    let mut characters = rest.chars();
    match characters.next() {
        None => true,
        // A slash bass or an alteration that is wrong makes its whole chord wrong.
        Some('/' | ':') => !characters.next().is_some_and(char::is_alphanumeric),
        Some('(') => times(rest).is_some() || characters.next().is_some_and(char::is_uppercase),
        Some(next) => {
            is_separator(next)
                || times(rest).is_some()
                || MARKS.iter().any(|(mark, _)| rest.starts_with(mark))
        }
    }
}

/// How much of `text` an error points at.
fn word_length(text: &str) -> usize {
    let mut depth = 0;
    for (index, character) in text.char_indices() {
        let after = &text[index + character.len_utf8()..];
        let ends = match character {
            ')' | ']' | ',' | ';' => depth == 0,
            ':' => after.starts_with('|'),
            _ if is_minus(character) => after.starts_with(char::is_alphabetic),
            _ => is_blank(character) || character == '|',
        };
        if ends && index > 0 {
            return index;
        }
        depth += i32::from(character == '(') - i32::from(character == ')');
    }
    text.len()
}

/// Whether `text` starts with a section's name, or a word too long to be a slip for a chord.
fn starts_with_name(text: &str) -> bool {
    let is_long = text.chars().take_while(|letter| letter.is_alphabetic()).take(4).count() == 4;
    is_long && chord(text).is_none() || section(text).is_some()
}

fn section(text: &str) -> Option<&'static str> {
    SECTIONS.into_iter().find(|section| starts_with_word(text, section))
}

/// The length of a label such as `[Verse 1]` or `(Chorus)`.
fn bracketed_label(text: &str) -> Option<usize> {
    let inner = text.strip_prefix(['[', '('])?;
    let (end, _) = inner
        .char_indices()
        .take(Symbol::MAX_BYTES)
        .find(|&(_, sign)| matches!(sign, ']' | ')'))?;
    // A repeat in the brackets is left to be read.
    let repeat = inner[..end].char_indices().find(|&(index, _)| times(&inner[index..]).is_some());
    let is_mistyped_chord = |name: &str| {
        symbol::letter(name).is_some_and(|(_, suffix)| {
            ["maj", "min", "sus", "add", "dim", "aug"].iter().any(|start| suffix.starts_with(start))
        })
    };
    (starts_with_name(inner) && !is_mistyped_chord(inner))
        .then(|| repeat.map_or(end + 2, |(index, _)| index + 1))
}

/// The length of what comes before a line's chords: `Chorus:`, `A:`, `Verse 2` or a whole heading.
fn line_label(line: &str) -> Option<usize> {
    if HEADINGS.iter().any(|heading| starts_with_word(line, heading)) {
        return Some(line.len());
    }
    let named = line.split_once(':').filter(|(name, rest)| {
        let is_one_word = !name.is_empty() && name.chars().all(char::is_alphanumeric);
        let is_parted = rest.is_empty() || rest.starts_with(is_blank);
        let is_section = section(name).is_some();
        !name.contains('|')
            && (is_one_word && is_parted || starts_with_name(name) && (is_parted || is_section))
    });
    named.map(|(name, _)| name.len() + 1).or_else(|| {
        let rest = line[section(line)?.len()..].trim_start_matches(is_blank);
        let is_repeat = times(rest).is_some();
        let rest = rest.trim_start_matches(|digit: char| digit.is_ascii_digit() && !is_repeat);
        Some(line.len() - rest.len())
    })
}
