//! Finds the chords in a sheet, among its title, lyrics, tablature and ChordPro directives.

use std::ops::Range;

use super::headings::{Heading, capo_in, heading};
use super::spelling::Spelling;
use super::tokens::{Token, Word, is_a_slip, words_of};
use super::words::{after_a_section, is_a_heading, number, skip_blanks};
use crate::harmony::error::{ProgressionError, nearest_chord};
use crate::text::{is_blank, is_line_break};

/// Chords that are also words of a song.
const ALSO_WORDS: [&str; 12] = ["A", "a", "I", "i", "am", "Am", "e", "E", "As", "Es", "es", "as"];

#[derive(Debug, Clone, Default)]
pub(super) struct Line {
    pub bytes: Range<usize>,
    pub headings: Vec<Heading>,
    pub words: Vec<Word>,
    /// Its chords stand in brackets among lyrics.
    is_sung: bool,
}

/// The lines of a text, with only the words that count.
#[derive(Debug, Default)]
pub(super) struct Lines {
    pub lines: Vec<Line>,
    pub spelling: Spelling,
    pub has_lyrics: bool,
    /// Words in lines of chords that were taken for remarks.
    pub remarks: Vec<Range<usize>>,
}

pub(super) fn split(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_inclusive(is_line_break).scan(0, |start, line| {
        let own = *start..*start + line.trim_end_matches(is_line_break).len();
        *start += line.len();
        Some(own)
    })
}

impl Line {
    fn count(&self, is_it: impl Fn(&Word) -> bool) -> usize {
        self.words.iter().filter(|it| is_it(it)).count()
    }

    fn unknown(&self) -> impl Iterator<Item = &Word> + Clone {
        self.words.iter().filter(|it| it.token == Token::Unknown)
    }

    fn is_clean(&self) -> bool {
        self.unknown().next().is_none()
    }

    /// How many of its chords could be nothing else.
    fn sure_chords(&self, text: &str) -> usize {
        self.count(|it| it.is_a_chord() && !ALSO_WORDS.contains(&&text[it.bytes.clone()]))
    }

    fn is_prose(&self, text: &str) -> bool {
        let unknown = self.unknown().filter(|it| !is_a_slip(&text[it.bytes.clone()])).count();
        unknown >= 2 && unknown > self.count(Word::is_a_chord)
    }
}

impl Lines {
    pub fn read(text: &str) -> Result<Self, ProgressionError> {
        let mut lines = Self::in_its_spelling(text);
        let is_chords = |it: &Line| it.count(Word::is_a_chord) > 0 && it.is_clean();
        let first = lines.lines.iter().position(is_chords).unwrap_or(usize::MAX);
        lines.has_lyrics = lines.lines.iter().skip(first).any(|it| it.is_sung || it.is_prose(text))
            || lines
                .lines
                .iter()
                .any(|it| it.is_prose(text) && trailing_chords(it, text).is_some());
        let has_chords = first != usize::MAX || lines.has_lyrics;
        let unread = lines.lines.iter().flat_map(Line::unknown).next().filter(|_| !has_chords);
        if let Some(word) = unread {
            let slip = lines
                .lines
                .iter()
                .flat_map(Line::unknown)
                .find(|it| is_a_slip(&text[it.bytes.clone()]));
            let is_all_words = slip.is_none() && lines.lines.iter().any(|it| it.is_prose(text));
            let mistake =
                || ProgressionError::not_a_chord(text, slip.unwrap_or(word).bytes.clone());
            return Err(if is_all_words { ProgressionError::Empty } else { mistake() });
        }
        for index in 0..lines.lines.len() {
            lines.sift(text, index, index < first)?;
        }
        lines.take_letters_for_labels(text);
        Ok(lines)
    }

    /// English, unless another spelling reads plainly more of it.
    fn in_its_spelling(text: &str) -> Self {
        let read = |spelling| {
            let lines = Self::spelled(text, spelling);
            let clean = lines
                .lines
                .iter()
                .filter(|it| it.is_clean() && (it.words.len() > 1 || it.sure_chords(text) > 0));
            (clean.map(|it| it.count(Word::is_a_chord)).sum::<usize>(), lines)
        };
        let (count, english) = read(Spelling::English);
        if english.lines.iter().all(|it| it.is_clean() && !it.is_sung) {
            return english;
        }
        let others = [(Spelling::Nashville, 2), (Spelling::Latin, 2), (Spelling::German, 1)];
        let others =
            others.map(|(spelling, times)| Some(read(spelling)).filter(|it| it.0 > count * times));
        others.into_iter().flatten().max_by_key(|it| it.0).map_or(english, |it| it.1)
    }

    fn spelled(text: &str, spelling: Spelling) -> Self {
        let (mut lines, mut is_skipping) = (Vec::<Line>::new(), false);
        for bytes in split(text) {
            let written = text[bytes.clone()].trim_matches(is_blank);
            let mut line = Line { bytes, ..Line::default() };
            if written.starts_with('{') {
                is_skipping = directive(text, &mut line, spelling).unwrap_or(is_skipping);
                // `{comment: Chorus}` and then `{start_of_chorus}` are one section.
                let last = lines.iter_mut().rev().take(4).find(|it| !it.words.is_empty());
                let is_a_label =
                    |it: &Line| it.words.len() == 1 && it.words[0].token == Token::Label;
                if written.starts_with("{s")
                    && is_a_label(&line)
                    && last.is_some_and(|it| is_a_label(it) && text[it.bytes.clone()].contains(':'))
                {
                    line.words.clear();
                }
            } else if !(is_skipping || is_tablature(written) || has_a_fingering(written)) {
                plain_line(text, &mut line, spelling);
            }
            lines.push(line);
        }
        Self { lines, spelling, ..Self::default() }
    }

    /// Leaves a line no unknown word: it is lyrics or a title, or has a remark or a mistake.
    fn sift(&mut self, text: &str, index: usize, is_early: bool) -> Result<(), ProgressionError> {
        let line = &mut self.lines[index];
        let written = |word: &Word| &text[word.bytes.clone()];
        let Some(first) = line.unknown().next().cloned() else {
            let is_lyrics = |it: &Word| it.is_a_chord() && ["a", "I", "am"].contains(&written(it));
            let is_sung = self.has_lyrics && self.spelling == Spelling::English && !line.is_sung;
            if is_sung && line.words.iter().all(is_lyrics) {
                line.words.clear();
            }
            return Ok(());
        };
        let (chords, sure) = (line.count(Word::is_a_chord), line.sure_chords(text));
        let is_near =
            |it: &Word| !self.has_lyrics || line.is_sung || nearest_chord(written(it)).is_some();
        let slip = line.unknown().find(|it| is_a_slip(written(it)) && is_near(it));
        let is_a_name = |it: &Word| {
            written(it).chars().count() >= 4 && written(it).starts_with(char::is_uppercase)
        };
        let is_a_title = is_early
            && sure == 0
            && (chords == 0 || line.unknown().all(is_a_name))
            && written(&first).chars().count() > 2;
        // `Solo over the verse` and `Chorus (softly)` are labels, and `End of the road` is sung.
        let label =
            Some(line.words[0].clone()).filter(|it| it.token == Token::Label).filter(|it| {
                let is_marked =
                    text[..it.bytes.start].ends_with('[') || text[it.bytes.end..].starts_with(':');
                is_marked
                    && (after_a_section(written(it)).is_some()
                        || text[..it.bytes.start].ends_with('['))
            });
        let is_a_note = self.has_lyrics && line.words[0].token == Token::Label && label.is_none();
        if is_a_note || line.is_prose(text) && !(sure >= 2 && line.words[0].is_a_chord()) {
            line.headings.extend(capo_in(&text[line.bytes.clone()]).map(Heading::Capo));
            let chords = trailing_chords(line, text).map(|at| line.words.split_off(at));
            line.words = label.into_iter().chain(chords.into_iter().flatten()).collect();
        } else if let Some(slip) = slip {
            return Err(ProgressionError::not_a_chord(text, slip.bytes.clone()));
        } else if is_a_title || self.has_lyrics && sure == 0 {
            line.headings.extend(capo_in(&text[line.bytes.clone()]).map(Heading::Capo));
            line.words = Vec::from_iter(label);
        } else if self.has_lyrics {
            self.remarks.extend(line.unknown().map(|it| it.bytes.clone()));
            line.words.retain(|it| it.token != Token::Unknown);
        } else if is_a_name(&first)
            && first == line.words[0]
            && line.unknown().count() == 1
            && chords == 0
        {
            line.words[0].token = Token::Label;
        } else {
            return Err(ProgressionError::not_a_chord(text, first.bytes));
        }
        Ok(())
    }

    /// `[A]` is a label where the chords have no brackets.
    fn take_letters_for_labels(&mut self, text: &str) {
        let is_in_brackets = |it: &Word| {
            text[..it.bytes.start].ends_with('[')
                && text[it.bytes.end..].trim_start_matches('\'').starts_with(']')
        };
        let is_a_letter = |it: &Word| {
            matches!(text[it.bytes.clone()].as_bytes(), [b'A'..=b'H'] | [b'A'..=b'H', b'1'..=b'4'])
        };
        let chords = || self.lines.iter().flat_map(|it| &it.words).filter(|it| it.is_a_chord());
        if self.lines.iter().any(|it| it.is_sung)
            || chords().all(is_in_brackets)
            || chords().any(|it| is_in_brackets(it) && !is_a_letter(it))
        {
            return;
        }
        for line in &mut self.lines {
            for index in 1..line.words.len().saturating_sub(1) {
                if line.words[index].is_a_chord() && is_in_brackets(&line.words[index]) {
                    let tokens = [Token::Ignored, Token::Label, Token::Ignored];
                    line.words[index - 1..]
                        .iter_mut()
                        .zip(tokens)
                        .for_each(|(word, token)| word.token = token);
                }
            }
        }
    }
}

fn plain_line(text: &str, line: &mut Line, spelling: Spelling) {
    let (mut rest, end) = (skip_blanks(&text[line.bytes.clone()]), line.bytes.end);
    // A comment, unless it is `#iv` or a heading in Markdown that names a section.
    if rest.starts_with('#') && !rest[1..].starts_with(['i', 'v', 'I', 'V', '1', '2', '4', '5']) {
        let title = skip_blanks(rest.trim_start_matches('#'));
        if !rest.starts_with("##") || after_a_section(title).is_none() {
            return;
        }
        rest = title;
    }
    while let Some((heading, after)) = heading(rest, spelling) {
        line.headings.push(heading);
        rest = after;
    }
    line.words = words_of(text, end - rest.len()..end, spelling);
    let has_chords_after = line.is_clean() && !skip_blanks(rest).starts_with(['(', '/', '-']);
    if is_a_heading(rest) || !line.headings.is_empty() && !has_chords_after {
        line.headings.extend(capo_in(rest).map(Heading::Capo));
        line.words.clear();
    } else if let Some(words) = among_lyrics(text, line, spelling) {
        (line.words, line.is_sung) = (words, true);
    }
}

/// The words of a line such as `[Am]Tum tum [F]tiddle`, or the same in round brackets.
fn among_lyrics(text: &str, line: &Line, spelling: Spelling) -> Option<Vec<Word>> {
    let written = &text[line.bytes.clone()];
    let [open, close] = if written.contains('[') { ['[', ']'] } else { ['(', ')'] };
    let (mut words, mut has_lyrics, mut at) = (Vec::new(), false, line.bytes.start);
    for (index, piece) in written.split(open).enumerate() {
        let (inner, sung) = piece.split_once(close).filter(|_| index > 0).unwrap_or(("", piece));
        let inside =
            Line { words: words_of(text, at..at + inner.len(), spelling), ..Line::default() };
        let is_chords = inside.is_clean() && (open == '[' || inner.starts_with(char::is_uppercase));
        let is_mistyped = open == '[' && inside.words.len() == 1 && is_a_slip(inner);
        has_lyrics |= index > 0
            && is_chords
            && !inner.is_empty()
            && sung.starts_with(char::is_alphabetic)
            && open == '['
            && inside.count(Word::is_a_chord) > 0
            && super::words::times(sung).is_none();
        words.extend(
            inside
                .words
                .into_iter()
                .filter(|it| is_mistyped || is_chords && it.token != Token::Label),
        );
        at += piece.len() + 1;
    }
    let is_large =
        |it: &Word| it.is_a_chord() && text[it.bytes.clone()].starts_with(char::is_uppercase);
    let outside =
        line.count(is_large).saturating_sub(words.iter().filter(|it| it.is_a_chord()).count());
    let is_sung = has_lyrics && outside < 2
        || line.unknown().count() >= outside.max(1)
            && (open == '[' || outside == 0 && line.is_prose(text));
    if !is_sung || !words.iter().any(|it| it.is_a_chord() || it.token == Token::Unknown) {
        return None;
    }
    let label = line
        .words
        .first()
        .filter(|it| it.token == Token::Label && text[it.bytes.end..].starts_with([':', ']']));
    let label = label.filter(|it| after_a_section(&text[it.bytes.clone()]).is_some());
    let repeat = line.words.last().filter(|it| {
        matches!(it.token, Token::Times(_)) && Some(it.token) != words.last().map(|it| it.token)
    });
    Some(label.cloned().into_iter().chain(words).chain(repeat.cloned()).collect())
}

/// Where the chords start in a line of lyrics that has them at its end, after a wide gap.
fn trailing_chords(line: &Line, text: &str) -> Option<usize> {
    let first = line.words.iter().rposition(|it| it.token == Token::Unknown)? + 1;
    let start = (first..line.words.len()).find(|&it| {
        let before = &text[..line.words[it].bytes.start];
        line.words[it].is_a_chord() && (before.ends_with("  ") || before.ends_with('\t'))
    })?;
    let tail = Line { words: line.words[start..].to_vec(), ..Line::default() };
    (tail.sure_chords(text) > 0).then_some(start)
}

/// Reads a ChordPro directive. Says whether the lines after it are to be skipped, if it tells.
fn directive(text: &str, line: &mut Line, spelling: Spelling) -> Option<bool> {
    let written = &text[line.bytes.clone()];
    let open = written.find('{')? + 1;
    let inner = written[open..].split('}').next()?;
    let (name, value) = inner.split_once([':', ' ']).unwrap_or((inner, ""));
    let start = line.bytes.start + open;
    let value_at = start + inner.len() - skip_blanks(value).len()
        ..start + inner.trim_end().len().max(inner.len() - skip_blanks(value).len());
    let label = |bytes| vec![Word { token: Token::Label, bytes }];
    let has_a_name = !value_at.is_empty() && !value.contains('=');
    match name.to_ascii_lowercase().as_str() {
        "key" | "capo" => line.headings.extend(heading(inner, spelling).map(|it| it.0)),
        "transpose" => {
            let down = skip_blanks(value).starts_with('-');
            let by = number(skip_blanks(value).trim_start_matches(['+', '-']))?.0 % 12;
            line.headings.push(Heading::Capo(if down { (12 - by) % 12 } else { by }));
        }
        "sot" | "start_of_tab" | "start_of_abc" | "start_of_ly" => return Some(true),
        "start_of_grid" | "sog" | "end_of_grid" | "eog" => {}
        "eot" | "end_of_tab" | "end_of_abc" | "end_of_ly" => return Some(false),
        "c" | "ci" | "cb" | "comment" | "comment_italic" | "comment_box" => {
            let mut comment = Line { bytes: value_at, ..Line::default() };
            plain_line(text, &mut comment, spelling);
            let is_a_section = comment.words.first().is_some_and(|it| {
                it.token == Token::Label && after_a_section(&text[it.bytes.clone()]).is_some()
            });
            if !comment.is_clean() {
                comment.words.truncate(1);
            }
            line.headings = comment.headings;
            line.words = if is_a_section { comment.words } else { Vec::new() };
        }
        "chorus" => line.words = label(start..start + name.len()),
        "soc" | "sov" | "sob" => {
            line.words = label(if has_a_name { value_at } else { start..start + name.len() })
        }
        other if other.starts_with("start_of_") => {
            line.words = label(if has_a_name {
                value_at
            } else {
                start + "start_of_".len()..start + name.len()
            });
        }
        other if other.starts_with("end_of_") || ["eoc", "eov", "eob"].contains(&other) => {
            line.words =
                vec![Word { token: Token::EndOfSection, bytes: line.bytes.end..line.bytes.end }];
        }
        _ => {}
    }
    None
}

/// A string of a guitar, or a rule across the page.
fn is_tablature(line: &str) -> bool {
    let dashes = line.matches('-').count();
    let has_frets = line
        .as_bytes()
        .windows(4)
        .any(|it| matches!(it, [b'-', b'0'..=b'9', b'-', b'-'] | [b'-', b'-', b'0'..=b'9', b'-']));
    let has_chords = line.chars().skip(1).any(|it| matches!(it, 'A'..='H'));
    let is_a_word = line.chars().filter(|it| it.is_alphabetic()).count() * 2 > dashes;
    let is_a_string = dashes >= 8 || line.contains('|') || !line.contains(char::is_alphabetic);
    dashes >= 8 && (has_frets || line.contains("-|") && !has_chords)
        || line.contains("--") && !has_chords && !is_a_word && is_a_string
}

/// `Am7 x02010` says how a chord is held, and not that it is played.
fn has_a_fingering(line: &str) -> bool {
    line.split(|it| is_blank(it) || "()[]:=,".contains(it)).any(|word| {
        let frets = word.chars().filter(|&it| it != '-');
        frets.clone().count() == 6
            && word.contains(['0', 'x', 'X', '3'])
            && frets.clone().all(|it| it.is_ascii_digit() || matches!(it, 'x' | 'X'))
            && (!word.contains('-') || word.contains(['0', 'x', 'X']))
    })
}
