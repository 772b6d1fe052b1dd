//! The names of chords, above the first staff.

use std::collections::BTreeMap;

use crate::time::Ticks;

/// By their places on the staff's grid.
pub(super) type Labels<'a> = BTreeMap<Ticks, &'a str>;

/// What `abc2midi` takes after a chord's root.
const KNOWN_SUFFIXES: [&str; 19] = [
    "", "m", "7", "m7", "maj7", "sus4", "sus2", "dim", "5", "6", "m7b5", "m6", "7sus4", "dim7",
    "aug", "9", "m9", "maj9", "11",
];

/// A chord symbol. A name that players would refuse is written as text in the same place.
pub(super) fn quoted(name: &str) -> String {
    let head = match name.rsplit_once('/') {
        Some((head, bass)) if after_root(bass) == Some("") => head,
        _ => name,
    };
    let is_known = after_root(head).is_some_and(|suffix| KNOWN_SUFFIXES.contains(&suffix));
    format!("\"{}{name}\"", if is_known { "" } else { "^" })
}

fn after_root(name: &str) -> Option<&str> {
    let rest = name.strip_prefix(|letter: char| ('A'..='G').contains(&letter))?;
    Some(rest.strip_prefix(['#', 'b']).unwrap_or(rest))
}
