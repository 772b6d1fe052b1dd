//! Why some text or a clip is no progression.

use std::ops::Range;

use thiserror::Error;

use super::quality::NAMED;
use super::symbol::{self, Symbol};
use super::{Progression, Section};
use crate::text::{is_line_break, one_line};

#[derive(Debug, Clone, PartialEq, Eq, Error)]
pub(crate) enum ProgressionError {
    #[error("there are no chords; write some such as Am F C G")]
    Empty,
    #[error("the clip has no notes to read chords from")]
    NoNotes,
    #[error("'{}' is not a chord{}", word.text, advice(nearest.as_deref()))]
    NotAChord { word: Culprit, nearest: Option<String> },
    #[error("'{}' repeats nothing; write it after some chords, as in Am F x2", word.text)]
    EmptyRepeat { word: Culprit },
    #[error("the progression passes the limit of {} chords", Progression::MAX_CHORDS)]
    TooManyChords,
    #[error("the progression passes the limit of {} bars", Progression::MAX_BARS)]
    TooManyBars,
    #[error("the song passes the limit of {} sections", Section::MOST)]
    TooManySections,
    #[error("the progression passes the limit of {} KiB of text", Progression::MAX_BYTES / 1024)]
    TooMuchText,
}

impl ProgressionError {
    pub(super) fn not_a_chord(text: &str, bytes: Range<usize>) -> Self {
        Self::NotAChord {
            nearest: nearest_chord(&text[bytes.clone()]),
            word: Culprit::new(text, bytes),
        }
    }

    /// The word at fault, if there is one.
    pub fn word(&self) -> Option<&Culprit> {
        match self {
            Self::NotAChord { word, .. } | Self::EmptyRepeat { word } => Some(word),
            _ => None,
        }
    }
}

/// A word of the typed text, and where it is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Culprit {
    pub bytes: Range<usize>,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// Cut short if it is long, and safe to print.
    text: String,
}

impl Culprit {
    pub(super) fn new(text: &str, bytes: Range<usize>) -> Self {
        const LONGEST: usize = 24;
        let before = text[..bytes.start].trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let lines = || before.split(is_line_break);
        let mut characters = text[bytes.clone()].chars();
        let mut shown: String = characters.by_ref().take(LONGEST).collect();
        shown.extend(characters.next().map(|_| '…'));
        Self {
            bytes,
            line: lines().count(),
            column: lines().next_back().map_or(0, |line| line.chars().count()) + 1,
            text: one_line(&shown),
        }
    }
}

fn advice(nearest: Option<&str>) -> String {
    match nearest {
        Some(chord) => format!("; did you mean '{chord}'?"),
        None => "; write chords such as Am, F#m7, C/E or bVII".into(),
    }
}

/// The chord that the fewest slips of the finger would turn into `word`, the commonest of equals.
pub(super) fn nearest_chord(word: &str) -> Option<String> {
    const ROOTS: [&str; 18] = [
        "C", "G", "D", "A", "E", "F", "B", "I", "ii", "iii", "III", "IV", "iv", "V", "vi", "VI",
        "vii", "VII",
    ];
    if word.len() > Symbol::MAX_BYTES {
        return None;
    }
    let (head, bass) = match word.rsplit_once('/') {
        Some((head, bass)) if matches!(symbol::letter(bass), Some((_, ""))) => {
            (head, &word[head.len()..])
        }
        Some((head, _)) if Symbol::parse(head).is_some() => return Some(head.to_owned()),
        _ => (word, ""),
    };
    let own_root = symbol::letter(head).map(|(_, suffix)| &head[..head.len() - suffix.len()]);
    let roots = own_root.as_ref().map_or(&ROOTS[..], std::slice::from_ref);
    let chords = NAMED
        .iter()
        .flat_map(|(suffix, _)| roots.iter().map(move |root| format!("{root}{suffix}")));
    let slips = |chord: &String| strsim::osa_distance(head, chord);
    let most = (head.chars().count() / 2).min(3);
    let nearest =
        chords.min_by_key(|chord| (slips(chord), chord.chars().next() != head.chars().next()));
    nearest.filter(|chord| slips(chord) <= most).map(|chord| chord + bass)
}
