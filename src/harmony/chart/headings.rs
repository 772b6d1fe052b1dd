//! What a line may say about the whole chart: its key, a capo, and where it starts.

use super::spelling::Spelling;
use super::tokens::chord;
use super::words::{after, after_any, number, roman_number, skip_blanks};
use crate::harmony::Chord;
use crate::harmony::symbol::Symbol;
use crate::text::is_blank;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    /// Its tonic chord. `None` is `Key: Auto`, which leaves the key to the notes alone.
    Key(Option<Chord>),
    /// In semitones.
    Capo(usize),
    Start(Start),
}

/// Where in the song the first bar of a chart is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::harmony) enum Start {
    /// From 0.
    Bar(usize),
    Loop,
}

fn skip_signs(text: &str) -> &str {
    text.trim_start_matches(|it| is_blank(it) || ":=-–,;*#[]()".contains(it))
}

/// The heading that `line` starts with, and the rest.
pub(super) fn heading(line: &str, spelling: Spelling) -> Option<(Heading, &str)> {
    let line = skip_signs(line);
    if let Some(rest) = after_any(line, &["key", "tonart", "tom", "tono", "tonalité", "in the key"])
    {
        let rest = skip_signs(
            after_any(skip_signs(rest), &["of", "is", "change to", "change"]).unwrap_or(rest),
        );
        if let Some(rest) = after(rest, "auto") {
            return Some((Heading::Key(None), rest));
        }
        // A key may be in either country's letters, whatever the chords are in.
        let read = [spelling, Spelling::German, Spelling::Latin]
            .into_iter()
            .find_map(|it| chord(rest, it));
        let (Symbol::Chord(tonic), rest) = read? else { return None };
        return Some((Heading::Key(Some(tonic)), rest));
    }
    if let Some(rest) = after(line, "start").map(skip_signs) {
        let bar = || number(skip_blanks(after_any(rest, &["bar", "at bar"])?));
        let (start, rest) = match after(rest, "loop") {
            Some(rest) => (Start::Loop, rest),
            None => bar().map(|(bar, rest)| (Start::Bar(bar.clamp(1, 100_000) - 1), rest))?,
        };
        return Some((Heading::Start(start), rest));
    }
    capo(line).map(|(fret, rest)| (Heading::Capo(fret), rest))
}

/// `Capo 2`, `capo on the 2nd fret`, `Capo II`, `No capo`.
fn capo(line: &str) -> Option<(usize, &str)> {
    let mut rest = skip_signs(after_any(line, &["capo", "kapo", "capotraste", "cejilla"])?);
    while let Some(next) = after_any(rest, &["on", "at", "the", "fret", "na", "en", "traste"]) {
        rest = skip_signs(next);
    }
    let ordinals = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh"];
    let spelled = || ordinals.iter().zip(1..).find_map(|(it, fret)| Some((fret, after(rest, it)?)));
    let (fret, rest) =
        number(rest).or_else(|| roman_number(rest)).or_else(spelled).filter(|it| it.0 <= 12)?;
    let rest = after_any(rest, &["st", "nd", "rd", "th"]).unwrap_or(rest);
    Some((fret, after(skip_blanks(rest), "fret").unwrap_or(rest)))
}

/// A capo that is named among other words, as in `Standard tuning, capo 3`.
pub(super) fn capo_in(line: &str) -> Option<usize> {
    let starts = line
        .char_indices()
        .filter(|&(at, it)| matches!(it, 'c' | 'C') && !line[..at].ends_with(char::is_alphabetic));
    starts.take(32).find_map(|(at, _)| capo(&line[at..])).map(|(fret, _)| fret)
}

impl std::fmt::Display for Start {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Bar(bar) => write!(f, "Start: bar {}", bar + 1),
            Self::Loop => f.write_str("Start: loop"),
        }
    }
}
