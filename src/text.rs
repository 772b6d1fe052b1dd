//! Text as people type and save it, for every layer that reads any.

/// White space, or a byte order mark or zero-width space that came along with pasted text.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

pub(crate) fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

/// A hyphen, or what a word processor makes of one.
pub(crate) fn is_minus(character: char) -> bool {
    matches!(character, '-' | '−' | '‐' | '‑' | '–' | '—')
}

pub(crate) fn parse_integer(text: &str) -> Option<i32> {
    text.trim_matches(is_blank).replace(is_minus, "-").parse().ok()
}

/// Whole numbers between spaces or commas, in brackets or not.
pub(crate) fn parse_integers(text: &str) -> Option<Vec<i32>> {
    let words = text.split(|character| is_blank(character) || ",;()[]".contains(character));
    words.filter(|word| !word.is_empty()).map(parse_integer).collect()
}

/// The form in which names are compared: `While Playing` and `while-playing` are the same.
pub(crate) fn fold(name: &str) -> String {
    let kept = name.chars().filter(|&c| !(is_blank(c) || is_minus(c) || c == '_'));
    kept.flat_map(char::to_lowercase).collect::<String>().replace('♭', "b").replace('♯', "#")
}

/// The name that `typed` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    typed: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // Comparing takes quadratic time, and a longer text is no misspelt name.
    const LONGEST: usize = 64;
    let typed = fold(typed);
    let likeness = |name: &'a str| (strsim::jaro_winkler(&typed, &fold(name)), name);
    let short = names.into_iter().filter(|name| name.len().max(typed.len()) <= LONGEST);
    let best = short.map(likeness).reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|&(likeness, _)| likeness > 0.75).map(|(_, name)| name)
}

/// The end of an error message: "; did you mean …?", or nothing.
pub(crate) fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    nearest(typed, names).map_or_else(String::new, |name| format!("; did you mean '{name}'?"))
}

/// Bytes that [`decode`] cannot read.
#[derive(Debug, thiserror::Error)]
#[error("it is not UTF-8 text; save it as UTF-8")]
pub(crate) struct NotText;

/// A text file's contents: UTF-8, or what its byte order mark says.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
    if is_malformed { Err(NotText) } else { Ok(text.into_owned()) }
}

/// Users' text on one line, with nothing in it that a terminal or a file format would act on.
pub(crate) fn one_line(text: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    text.replace(acts, " ").trim().to_owned()
}

/// A value as a message repeats it: on one line, and cut short if it is long.
pub(crate) fn excerpt(text: &str) -> String {
    shortened(text, 60)
}

/// A path as a message shows it. Only one that nobody would type is cut short.
pub(crate) fn shown_path(path: &std::path::Path) -> String {
    shortened(&path.to_string_lossy(), 400)
}

/// On one line, with an ellipsis for all past `longest` characters.
pub(crate) fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => one_line(&text[..end]) + "…",
        None => one_line(text),
    }
}

/// `1 bar`, `2 bars`.
pub(crate) fn counted(count: impl TryInto<u8> + std::fmt::Display + Copy, noun: &str) -> String {
    let plural = if count.try_into().is_ok_and(|count| count == 1) { "" } else { "s" };
    format!("{count} {noun}{plural}")
}
