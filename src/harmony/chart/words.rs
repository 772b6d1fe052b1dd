//! The words of a chart that are not chords: names of sections, repeats, jumps and headings.

use crate::text::{fold, is_blank};

/// These need no brackets or colon to be labels.
#[rustfmt::skip]
const SECTIONS: [&str; 40] = [
    "intro", "verse", "pre-chorus", "pre chorus", "prechorus", "pre", "post-chorus", "post chorus",
    "tag", "end", "ending", "chorus", "refrain", "hook", "bridge", "solo", "interlude", "outro",
    "coda", "instrumental", "break", "breakdown", "build", "drop", "turnaround", "vamp",
    "middle 8", "part", "section", "strophe", "couplet", "pont", "verso", "estrofa", "coro",
    "estribillo", "puente", "refrão", "strofa", "ritornello",
];

/// A line that is named by one of these holds no chords, though `Tuning: E A D G B E` seems to.
#[rustfmt::skip]
const HEADINGS: [&str; 21] = [
    "key", "keys", "capo", "tempo", "bpm", "time", "title", "artist", "tuning", "chords", "strumming", "strum",
    "author", "album", "flow", "tab", "tabbed", "note", "notes", "book", "scripture",
];

/// What follows `word`, if `text` starts with it in any case.
pub(super) fn after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    (start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic)).then_some(rest)
}

/// What follows the first of `words` that `text` starts with.
pub(super) fn after_any<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    words.iter().find_map(|word| after(text, word))
}

pub(super) fn skip_blanks(text: &str) -> &str {
    text.trim_start_matches(is_blank)
}

pub(super) fn is_a_heading(line: &str) -> bool {
    // Among lyrics with chords in them, only a colon makes one.
    let name =
        line.split_once(':').map(|it| it.0).filter(|it| it.len() <= 32 && !it.contains(['[', '|']));
    let is_named =
        name.is_some_and(|it| it.split(is_blank).any(|word| after_any(word, &HEADINGS).is_some()));
    let is_a_chart = name.is_some_and(|it| it.eq_ignore_ascii_case("chords"));
    !is_a_chart && (is_named || !line.contains('[') && after_any(line, &HEADINGS).is_some())
}

/// The number that `text` starts with, and the rest.
pub(super) fn number(text: &str) -> Option<(usize, &str)> {
    let rest = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let digits = &text[..text.len() - rest.len()];
    (!digits.is_empty()).then(|| (digits.parse().unwrap_or(usize::MAX), rest))
}

/// The same for a Roman one up to XII.
pub(super) fn roman_number(text: &str) -> Option<(usize, &str)> {
    const NUMERALS: [&str; 12] =
        ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];
    NUMERALS.iter().zip(1..).find_map(|(it, value)| Some((value, after(text, it)?)))
}

/// Lets `read` take what is in brackets too.
pub(super) fn bracketed<'a, T>(
    text: &'a str,
    read: impl Fn(&'a str) -> Option<(T, &'a str)>,
) -> Option<(T, &'a str)> {
    let Some(inner) = text.strip_prefix(['(', '[']) else { return read(text) };
    let (found, rest) = read(skip_blanks(inner))?;
    Some((found, skip_blanks(rest).strip_prefix([')', ']'])?))
}

/// `x2`, `2x`, `repeat x4`, `play 3 times`, `twice` or `repeat`, and the rest.
pub(super) fn times(text: &str) -> Option<(usize, &str)> {
    const SIGNS: [char; 3] = ['x', 'X', '×'];
    fn count(text: &str) -> Option<(usize, &str)> {
        let (count, rest) = match text.strip_prefix(SIGNS) {
            Some(rest) => number(rest.strip_prefix(is_blank).unwrap_or(rest))?,
            None if let Some(rest) = after(text, "twice") => (2, rest),
            None => {
                let (count, rest) = number(text)?;
                (count, rest.strip_prefix(SIGNS).or(after(skip_blanks(rest), "times"))?)
            }
        };
        (!rest.starts_with(char::is_alphanumeric)).then_some((count, rest))
    }
    bracketed(text, |text| {
        let told = after_any(text, &["repeat", "play"]).map(skip_blanks);
        let alone = after_any(text, &["repeat", "bis"])
            .filter(|it| !skip_blanks(it).starts_with(char::is_alphanumeric));
        count(told.unwrap_or(text)).or(alone.map(|rest| (2, rest)))
    })
}

/// Which ending starts at `1.`, `[2`, `(1)` or `2nd ending`, and the rest.
pub(super) fn ending(text: &str) -> Option<(usize, &str)> {
    let inner = text.strip_prefix(['[', '(']).unwrap_or(text);
    let (which, rest) = number(inner).filter(|it| (1..=4).contains(&it.0))?;
    let rest = match after_any(rest, &["st", "nd", "rd", "th"]) {
        Some(rest) => after_any(skip_blanks(rest), &["ending", "time"]).unwrap_or(rest),
        None if rest.starts_with(['.', ')', ']']) || text.starts_with('[') => rest,
        None => return None,
    };
    let rest = rest.strip_prefix('.').unwrap_or(rest);
    Some((which, rest.strip_prefix([')', ']']).unwrap_or(rest)))
}

/// What follows the name of a section: `Verse`, `Verse 2`, `2nd verse`, `Verse II` or `Part B`.
pub(super) fn after_a_section(text: &str) -> Option<&str> {
    let ordinal =
        number(text).and_then(|(_, rest)| after_any(rest, &["st", "nd", "rd", "th", "."]));
    let text = ordinal
        .or(after_any(text, &["last", "final", "guitar", "first", "second"]))
        .map_or(text, skip_blanks);
    let rest = after_any(text, &SECTIONS)?;
    let next = skip_blanks(rest);
    // A numeral or a letter among chords is one of them.
    let is_last = |rest: &&str| {
        let rest = skip_blanks(rest);
        rest.is_empty() || rest.starts_with([':', '|', ']', ')']) || times(rest).is_some()
    };
    let is_a_part = after_any(text, &["part", "section"]).is_some();
    let letter = next
        .strip_prefix(|it: char| it.is_ascii_uppercase())
        .filter(|it| is_a_part || it.starts_with(':'));
    let digits = number(next).map(|it| it.1).filter(|it| {
        times(next).is_none() && !skip_blanks(it).starts_with(|it: char| it.is_ascii_digit())
            || is_last(it) && times(next).is_none()
    });
    Some(digits.or(roman_number(next).map(|it| it.1).filter(is_last)).or(letter).unwrap_or(rest))
}

/// What sections of one kind share: `verse` for `Verse 2`, `2nd Verse` and `Verse II`.
pub(crate) fn kind_of(name: &str) -> String {
    let word = |(start, _): (usize, char)| {
        let is_a_start = !name[..start].ends_with(char::is_alphabetic);
        SECTIONS.iter().find(|it| is_a_start && after(&name[start..], it).is_some())
    };
    match name.char_indices().find_map(word) {
        Some(&"part" | &"section") | None => fold(name),
        Some(kind) => fold(kind),
    }
}
