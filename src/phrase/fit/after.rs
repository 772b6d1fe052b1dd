//! Fit for Paper growth, which knows no chords: the finished notes are moved.

use super::sources::SeedChords;
use super::{ChordSource, Palette};
use crate::harmony::{Timeline, read_chords};
use crate::midi::{Channel, Key, PlayedNote};
use crate::operad::Bud;
use crate::phrase::{GrownNote, Phrase};
use crate::pitch::{Cents, Classes};
use crate::settings::Growth;
use crate::time::{Span, Ticks};

impl Phrase {
    /// The notes are in order.
    pub(in crate::phrase) fn fit_afterwards(&mut self, seed: &SeedChords) {
        let (fitting, mut chords) = seed.for_playing(self.length, None);
        let own = self.own_chords(|note| fitting.pitch_of_note(note));
        if self.settings.growth == Growth::Paper
            && matches!(chords.source, ChordSource::Guessed | ChordSource::Read)
        {
            chords.timeline = own.excerpt(Span::new(Ticks::ZERO, self.length));
            self.chords = Some(chords);
            return;
        }
        let root_rule = self.derivations[0].node(Bud::ROOT).map(|node| node.rule);
        let mut last = None;
        for note in &mut self.grown {
            let to = fitting.palette_of(chords.timeline.chord_at(note.at));
            let pitch = fitting.pitch_of_note(note);
            let rule = note.graft.and_then(|graft| self.grafts[graft as usize].rule);
            let fitted = if fitting.moves_the_seed() {
                let from = Palette::over(own.chord_at(note.at), fitting.own_scale, Classes::ALL);
                last.take_if(|&mut (known, _)| known != (from, to));
                let new = || ((from, to), fitting.moves(fitting.how, from, to));
                last.get_or_insert_with(new).1.apply(pitch)
            } else if rule == root_rule {
                continue;
            } else if self.metre.is_a_beat(note.at) || note.end - note.start > Ticks::EIGHTH {
                to.tones.nearest(pitch)
            } else {
                to.scale.nearest(pitch)
            };
            (note.degree, note.accidental) = fitting.spelling.spell(fitted);
            note.follows_chords = true;
        }
        self.chords = Some(chords);
    }

    /// Growth has moved the seed's notes far from their bars, so the chords are read anew.
    fn own_chords(&self, pitch: impl Fn(&GrownNote) -> i64) -> Timeline {
        let notes = self.grown.iter().map(|note| PlayedNote {
            start: note.start,
            key: Key::clamped(Cents(pitch(note) * 100).folded(0..=127).nearest_key()),
            length: note.end - note.start,
            velocity: note.velocity,
            channel: Channel::FIRST,
        });
        let mut notes: Vec<_> = notes.collect();
        notes.sort_unstable();
        read_chords(&notes, self.length.ceil(self.metre.bar()), self.metre, &self.key).timeline
    }
}
