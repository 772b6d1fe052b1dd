//! Fit for what growth cannot foresee: a key held with Input = Keys, and a chord on its first pass.
//! Audio thread: nothing here allocates.

use super::playable::Playable;
use crate::capture::Part;
use crate::harmony::Chord;
use crate::operad::Degree;
use crate::phrase::analysis::{Moves, Palette, transposed};
use crate::phrase::terms::{GrownNote, Kind};
use crate::pitch::{Cents, Classes};
use crate::settings::Fit;

/// What only the audio thread knows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Live {
    /// In degrees, from the key that is held.
    pub shift: i64,
    /// The song's chord now, if the phrase may not know it.
    pub chord: Option<Chord>,
}

impl Playable {
    /// `pitch` is that of `note` after Transpose and the shift.
    pub(crate) fn fit_live(&self, note: &GrownNote, pitch: Cents, live: Live) -> Cents {
        let Some(chords) = self.chords.as_ref().filter(|_| note.follows_chords) else {
            return pitch;
        };
        if live == Live::default() {
            return pitch;
        }
        let grown_over = chords.timeline.chord_at(note.at);
        // Chords that were read from the seed move with it.
        let is_the_songs = chords.source.is_given();
        let Some(now) = live.chord.or(grown_over.filter(|_| is_the_songs)) else { return pitch };
        let from = grown_over.map(|chord| transposed(chord, &self.key, live.shift));
        let [from, to] = [from, Some(now)].map(|it| Palette::over(it, chords.scale, Classes::ALL));
        let how = match (chords.how, self.played_as) {
            (Fit::AddedNotes, Some(Part::Bass | Part::Keys)) => Fit::Root,
            (how, _) => how,
        };
        let (moves, pitch) = (Moves::new(how, from, to), pitch.nearest_key());
        // The bass of a figure is in its lowest fifth, wherever Octave and the key have put that.
        let degree = Degree(note.degree.0.saturating_add(self.transpose.into()));
        let height = self.key.cents(degree).plus_semitones(note.accidental.into()).nearest_key();
        let is_bass = matches!(note.kind, Kind::Seed | Kind::Follow) && height <= chords.lowest + 7;
        Cents(100 * if is_bass { moves.apply_to_bass(pitch) } else { moves.apply(pitch) })
    }
}
