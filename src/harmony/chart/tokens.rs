//! Splits a line of a chart into chords and marks.

use std::ops::Range;

use super::spelling::Spelling;
use super::words::{self, after, after_any, skip_blanks};
use crate::harmony::symbol::{self, Symbol};
use crate::text::{is_blank, is_minus};
use crate::time::Metre;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    /// `None` is N.C.
    Chord(Option<Symbol>),
    /// `%`: the last chord again.
    Again,
    /// Each of these holds a chord or parts two, by where it stands.
    Dot,
    Slash,
    Dash,
    /// `_`: the next chord is in the same bar.
    Tie,
    BarLine,
    /// Its bytes are the section's name.
    Label,
    /// What follows belongs to no section.
    EndOfSection,
    /// A colon, a remark in brackets, or a time signature: the song has its own.
    Ignored,
    RepeatStart,
    RepeatEnd,
    Ending(usize),
    Open,
    Close,
    /// `x2`
    Times(usize),
    Jump(Jump),
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    ToTheTop,
    ToTheSign,
    Sign,
    /// `Fine` or `To Coda`: a jump back plays this far.
    Until,
}

/// A token and its place in the text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Word {
    pub token: Token,
    pub bytes: Range<usize>,
}

impl Word {
    pub fn is_a_chord(&self) -> bool {
        matches!(self.token, Token::Chord(_))
    }
}

/// Longer marks come before those that they start with.
#[rustfmt::skip]
const MARKS: [(&str, Token); 32] = [
    (":||", Token::RepeatEnd), (":|", Token::RepeatEnd), (":‖", Token::RepeatEnd), ("𝄇", Token::RepeatEnd),
    ("||:", Token::RepeatStart), ("|:", Token::RepeatStart), ("‖:", Token::RepeatStart), ("𝄆", Token::RepeatStart),
    ("||", Token::BarLine), ("|]", Token::BarLine), ("|", Token::BarLine), ("‖", Token::BarLine),
    ("│", Token::BarLine), ("｜", Token::BarLine),
    (".", Token::Dot), ("·", Token::Dot), ("/", Token::Slash), ("%", Token::Again), ("𝄎", Token::Again),
    ("_", Token::Tie), ("𝄋", Token::Jump(Jump::Sign)), (":", Token::Ignored), ("…", Token::Ignored),
    ("[ch]", Token::Ignored), ("[/ch]", Token::Ignored), ("[tab]", Token::Ignored), ("[/tab]", Token::Ignored),
    ("(", Token::Open), ("[", Token::Open), (")", Token::Close), ("]", Token::Close), ("=", Token::Ignored),
];

fn is_separator(character: char) -> bool {
    is_blank(character) || ",;>→*\"'“”‘’`~!".contains(character)
}

/// The words in `bytes` of `text`, which are a line or a part of one.
pub(super) fn words_of(text: &str, bytes: Range<usize>, spelling: Spelling) -> Vec<Word> {
    let (mut words, mut rest) = (Vec::<Word>::new(), &text[bytes.clone()]);
    let at = |rest: &str| bytes.end - rest.len();
    loop {
        rest = rest.trim_start_matches(is_separator);
        let is_a_full_stop = rest.strip_prefix('.').is_some_and(|it| skip_blanks(it).is_empty())
            && text[..at(rest)].ends_with(char::is_alphanumeric);
        if rest.is_empty() || is_a_full_stop {
            return words;
        }
        let last = words.last().map(|it| it.token);
        let is_first =
            words.iter().take(4).all(|it| matches!(it.token, Token::Dash | Token::Ignored))
                && words.len() < 4;
        let label = label(rest, is_first, spelling);
        if let Some((name, after)) = label.filter(|(name, _)| {
            words::ending(&rest[name.clone()]).is_none_or(|it| !it.1.is_empty())
        }) {
            words.push(Word {
                token: Token::Label,
                bytes: at(rest) + name.start..at(rest) + name.end,
            });
            rest = after;
            continue;
        }
        let follows_a_line =
            is_first || matches!(last, Some(Token::BarLine | Token::RepeatEnd | Token::Times(_)));
        let (token, after) = token(rest, follows_a_line, spelling)
            .unwrap_or_else(|| (Token::Unknown, &rest[word_length(rest)..]));
        words.push(Word { token, bytes: at(rest)..at(after) });
        rest = after;
    }
}

/// The token that `text` starts with, and the rest.
fn token(text: &str, follows_a_line: bool, spelling: Spelling) -> Option<(Token, &str)> {
    let of = |token| move |rest| (token, rest);
    let mark = || MARKS.iter().find_map(|&(mark, token)| text.strip_prefix(mark).map(of(token)));
    let dash = || Some(text.strip_prefix(is_minus)?.trim_start_matches(is_minus));
    let ending = || {
        words::ending(text).filter(|_| {
            follows_a_line && (spelling != Spelling::Nashville || !text.starts_with('('))
        })
    };
    words::times(text)
        .map(|(count, rest)| (Token::Times(count), rest))
        .or_else(|| words::bracketed(text, jump))
        .or_else(|| ending().map(|(which, rest)| (Token::Ending(which), rest)))
        .or_else(|| remark(text, spelling).map(of(Token::Ignored)))
        .or_else(mark)
        .or_else(|| {
            dash().map(|rest| {
                (if rest.starts_with('>') { Token::Ignored } else { Token::Dash }, rest)
            })
        })
        .or_else(|| {
            after_any(text, &["N.C.", "N.C", "N/C", "NC", "no chord", "tacet"])
                .map(of(Token::Chord(None)))
        })
        .or_else(|| time_signature(text).filter(|_| follows_a_line).map(of(Token::Ignored)))
        .or_else(|| chord(text, spelling).map(|(symbol, rest)| (Token::Chord(Some(symbol)), rest)))
        .or_else(|| time_signature(text).map(of(Token::Ignored)))
}

fn jump(text: &str) -> Option<(Token, &str)> {
    let (jump, rest) = [
        (Jump::ToTheTop, &["D.C.", "D.C", "da capo"][..]),
        (Jump::ToTheSign, &["D.S.", "D.S", "dal segno"]),
        (Jump::Sign, &["segno"]),
        (Jump::Until, &["fine", "to coda"]),
    ]
    .into_iter()
    .find_map(|(jump, names)| Some((jump, after_any(text, names)?)))?;
    Some((Token::Jump(jump), after_any(skip_blanks(rest), &["al fine", "al coda"]).unwrap_or(rest)))
}

fn time_signature(text: &str) -> Option<&str> {
    let word = text.split(|sign: char| !sign.is_alphanumeric() && sign != '/').next()?;
    let metre = word.parse::<Metre>().ok().filter(|it| it.count() > 1 && word.contains('/'));
    metre.map(|_| &text[word.len()..])
}

/// What is in the brackets that `text` starts with, and the rest.
fn in_brackets(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix(['[', '(', '<'])?;
    let mut signs = inner.char_indices().take(Symbol::MAX_BYTES);
    let (end, _) = signs.find(|&(_, sign)| matches!(sign, ']' | ')' | '>'))?;
    Some((&inner[..end], &inner[end + 1..]))
}

/// What follows words in round brackets, such as `(let ring)`.
fn remark(text: &str, spelling: Spelling) -> Option<&str> {
    let (inner, rest) = in_brackets(text).filter(|_| text.starts_with('('))?;
    let is_words = inner
        .split(is_blank)
        .all(|it| it.chars().all(char::is_alphabetic) && spelling.read(it).is_none());
    (is_a_name(inner, spelling) || is_words && inner.contains(is_blank)).then_some(rest)
}

/// Whether `text` starts with a word that is too long to be a slip for a chord.
fn is_a_name(text: &str, spelling: Spelling) -> bool {
    let is_long = text.chars().take_while(|letter| letter.is_alphabetic()).take(4).count() == 4;
    is_long && chord(text, spelling).is_none() && !is_a_slip(&text[..word_length(text)])
}

/// Whether a word that is no chord can only have been meant for one.
pub(super) fn is_a_slip(word: &str) -> bool {
    let suffix = symbol::letter(word).filter(|_| word.starts_with(char::is_uppercase));
    suffix.is_some_and(|(_, suffix)| {
        let letters = suffix.chars().take_while(|it| it.is_alphabetic()).count();
        let is_short = suffix.len() <= 4;
        letters <= 4
            && suffix[suffix.ceil_char_boundary(letters)..]
                .starts_with(|it: char| it.is_ascii_digit() || it == '/')
            || word.contains('#')
            || is_short && ["maj", "sus", "dim", "aug"].iter().any(|it| suffix.starts_with(it))
    })
}

/// Where the name is in the label that `text` starts with, and the rest. Only the first word of a
/// line can do without brackets.
fn label(text: &str, is_first: bool, spelling: Spelling) -> Option<(Range<usize>, &str)> {
    let without_repeat =
        |text: &str| after(text, "repeat").map_or(0, |it| text.len() - skip_blanks(it).len());
    if let Some((inner, rest)) = in_brackets(text)
        .filter(|_| words::times(text).is_none() && words::bracketed(text, jump).is_none())
    {
        let start = without_repeat(inner);
        let is_named = words::after_a_section(&inner[start..]).is_some()
            || text.starts_with('[') && is_a_name(inner, spelling);
        // A repeat in the brackets is left to be read.
        let repeat = inner
            .char_indices()
            .find(|&(at, _)| at > start && words::times(&inner[at..]).is_some());
        let (end, rest) = repeat.map_or((inner.len(), rest), |(at, _)| (at, &text[1 + at..]));
        return is_named.then(|| (1 + start..1 + start + inner[start..end].trim_end().len(), rest));
    }
    let start = is_first.then(|| without_repeat(text))?;
    let named = text[start..].split_once(':').filter(|(name, rest)| {
        let is_one_word = !name.is_empty() && name.chars().all(char::is_alphanumeric);
        let is_parted = rest.is_empty() || rest.starts_with(is_blank);
        let is_a_section = words::after_a_section(name).is_some();
        let has_a_repeat =
            name.char_indices().any(|(at, _)| at > 0 && words::times(&name[at..]).is_some());
        name.len() <= Symbol::MAX_BYTES
            && !name.contains('|')
            && !has_a_repeat
            && (is_a_section || is_parted && (is_one_word || is_a_name(name, spelling)))
    });
    let rest = named
        .map(|(name, _)| &text[start + name.len()..])
        .or_else(|| words::after_a_section(&text[start..]))?;
    Some((start..text.len() - rest.len(), rest))
}

/// The longest chord that stops where a word may stop. So `A-7` is one chord and `A-F` is two.
pub(super) fn chord(text: &str, spelling: Spelling) -> Option<(Symbol, &str)> {
    let (mut longest, mut depth) = (None, 0_usize);
    for (index, character) in text.char_indices().take(Symbol::MAX_BYTES) {
        let (word, rest) = text.split_at(index + character.len_utf8());
        match character {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ')' | '|' => break,
            ' ' if depth > 0 || is_a_suffix(rest, spelling) => continue,
            _ if is_blank(character) => break,
            // `2-7` is a minor seventh, and `1-5-6-4` is four chords.
            _ if is_minus(character)
                && spelling == Spelling::Nashville
                && rest.starts_with(|it: char| it.is_ascii_digit())
                && rest.split(is_blank).next() != Some("7") =>
            {
                break;
            }
            _ => {}
        }
        let is_a_line = is_minus(character) && rest.starts_with(|it| it == '>' || is_minus(it));
        if depth == 0 && !is_a_line && character != ':' && can_follow_a_chord(rest) {
            longest = spelling.read(word).map(|symbol| (symbol, rest)).or(longest);
        }
    }
    longest
}

/// Whether the word after a space belongs to the chord before it, as in `C maj7`.
fn is_a_suffix(text: &str, spelling: Spelling) -> bool {
    const STARTS: [&str; 11] = ["m", "M", "sus", "add", "dim", "aug", "dur", "Dur", "6", "7", "9"];
    STARTS.iter().any(|it| text.starts_with(it))
        && spelling.read(&text[..word_length(text)]).is_none()
        && time_signature(text).is_none()
        && words::times(text).is_none()
}

fn can_follow_a_chord(rest: &str) -> bool {
    let mut characters = rest.chars();
    match characters.next() {
        None => true,
        // A slash bass or an alteration that is wrong makes its whole chord wrong.
        Some('/' | ':') => !characters.next().is_some_and(char::is_alphanumeric),
        Some('(') => {
            words::times(rest).is_some()
                || characters.next().is_some_and(char::is_uppercase)
                || remark(rest, Spelling::English).is_some()
        }
        Some(next) => {
            is_separator(next)
                || is_minus(next)
                || words::times(rest).is_some()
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
            _ => is_blank(character) || matches!(character, '|' | '['),
        };
        if ends && index > 0 {
            return index;
        }
        depth += i32::from(character == '(') - i32::from(character == ')');
    }
    text.len()
}
