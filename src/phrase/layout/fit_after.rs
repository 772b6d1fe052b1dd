//! Fit for Paper growth, which knows no chords: the finished notes are moved.

use crate::harmony::{Timeline, read_chords};
use crate::midi::{Channel, Key, PlayedNote};
use crate::phrase::analysis::{ChordSource, Palette, PhraseChords, SeedChords};
use crate::phrase::terms::GrownNote;
use crate::pitch::{Cents, Classes};
use crate::settings::Growth;
use crate::time::{Span, Ticks};

impl SeedChords<'_> {
    /// Fits `notes`, which are in order and take `length`, and returns their chords.
    pub fn fit_afterwards(
        &self,
        notes: &mut [GrownNote],
        length: Ticks,
        is_the_seeds: impl Fn(&GrownNote) -> bool,
    ) -> PhraseChords {
        let (fitting, mut chords) = self.for_playing(length, None);
        let own = self.read_anew(notes, length, |note| fitting.pitch_of_note(note));
        if self.recipe.settings.growth == Growth::Paper
            && matches!(chords.source, ChordSource::Guessed | ChordSource::Read)
        {
            chords.timeline = own.excerpt(Span::new(Ticks::ZERO, length));
            return chords;
        }

        for note in notes {
            let to = fitting.palette_of(chords.timeline.chord_at(note.at));
            let pitch = fitting.pitch_of_note(note);
            let fitted = if fitting.moves_the_seed() {
                let from = Palette::over(own.chord_at(note.at), fitting.own_scale, Classes::ALL);
                fitting.moves(fitting.how, from, to).apply(pitch)
            } else if is_the_seeds(note) {
                continue;
            } else if self.theme.metre.is_a_beat(note.at) || note.end - note.start > Ticks::EIGHTH {
                to.tones.nearest(pitch)
            } else {
                to.scale.nearest(pitch)
            };
            (note.degree, note.accidental) = fitting.spelling.spell(fitted);
            note.follows_chords = true;
        }
        chords
    }

    /// Growth has moved the seed's notes far from their bars, so the chords are read anew.
    fn read_anew(
        &self,
        grown: &[GrownNote],
        length: Ticks,
        pitch: impl Fn(&GrownNote) -> i64,
    ) -> Timeline {
        let notes = grown.iter().map(|note| PlayedNote {
            start: note.start,
            key: Key::clamped(Cents(pitch(note) * 100).folded(0..=127).nearest_key()),
            length: note.end - note.start,
            velocity: note.velocity,
            channel: Channel::FIRST,
        });
        let mut notes: Vec<_> = notes.collect();
        notes.sort_unstable();
        read_chords(&notes, length.ceil(self.theme.metre.bar()), self.theme.metre, &self.theme.key)
            .timeline
    }
}
