//! Chords and sections as the markers of a MIDI file.

use super::read::MidiFile;
use crate::harmony::{Chord, Section};
use crate::score::{NO_CHORD, chord_changes};
use crate::time::{Span, Ticks};

/// A marker, or a text event.
#[derive(Debug, Clone)]
pub(crate) struct Marker {
    pub at: Ticks,
    /// On one line.
    pub text: String,
    /// It is a text event, which may hold anything from lyrics to a copyright.
    pub is_text: bool,
}

/// `Some(None)` is N.C. Small letters are left to lyrics.
pub(super) fn chord_named(text: &str) -> Option<Option<Chord>> {
    let name = text.trim().trim_start_matches("Chord").trim_start_matches([':', ' ']);
    if [NO_CHORD, "NC", "N.C", "N"].contains(&name) {
        return Some(None);
    }
    Chord::try_from(name.to_owned()).ok().filter(|_| name.starts_with(char::is_uppercase)).map(Some)
}

/// Each section and each change of chord in `span`, in order.
pub(crate) fn markers(
    chords: &[(Span, String)],
    sections: &[(Ticks, String)],
    span: Span,
) -> Vec<(Ticks, String)> {
    // Brackets tell section A from the chord.
    let label = |(at, name): &(Ticks, String)| {
        (
            *at,
            if name.is_empty() || chord_named(name).is_some() {
                format!("[{name}]")
            } else {
                name.clone()
            },
        )
    };
    let silence =
        chords.first().filter(|it| it.0.start > span.start).map(|_| (span.start, NO_CHORD));
    let changes = silence
        .into_iter()
        .chain(chord_changes(chords, span.end))
        .map(|(at, name)| (at, name.to_owned()));
    let mut markers = Vec::from_iter(sections.iter().map(label).chain(changes));
    markers.sort_by_key(|it| it.0);
    markers
}

impl MidiFile {
    fn all_markers(&self, is_text: bool) -> Vec<&Marker> {
        let all = self.tracks.iter().flat_map(|it| &it.markers);
        let mut markers = Vec::from_iter(all.filter(|it| it.is_text == is_text));
        markers.sort_by_key(|it| it.at);
        markers
    }

    /// The chords that its markers name, or else its text events, in order.
    pub(super) fn marked_chords(&self) -> Vec<(Ticks, Option<Chord>)> {
        let chords_among = |is_text| {
            let all = self.all_markers(is_text);
            let chords =
                Vec::from_iter(all.iter().filter_map(|it| Some((it.at, chord_named(&it.text)?))));
            let is_a_letter = |it: &&Marker| it.text.len() == 1 || chord_named(&it.text).is_none();
            let time = chords.last()?.0 - chords[0].0;
            // A, B and C, four bars apart or more, are a rehearsal's marks.
            let are_marks =
                all.iter().all(is_a_letter) && time >= Ticks::WHOLE * 4 * (chords.len() as i64 - 1);
            let are_lyrics =
                is_text && chords.len() * 2 <= all.iter().filter(|it| it.at > Ticks::ZERO).count();
            (!are_marks && !are_lyrics && chords.iter().any(|it| it.1.is_some())).then_some(chords)
        };
        chords_among(false).or_else(|| chords_among(true)).unwrap_or_default()
    }

    /// Its markers that are no chords.
    pub fn marked_sections(&self) -> Vec<Section> {
        let has_chords = !self.marked_chords().is_empty();
        let labels = self
            .all_markers(false)
            .into_iter()
            .filter(|it| !has_chords || chord_named(&it.text).is_none());
        let name = |text: &str| {
            text.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(text).to_owned()
        };
        labels.map(|it| Section { start: it.at, name: name(&it.text) }).collect()
    }
}
