//! Says which instrument Preview plays, and which chord under the phrase. Audio thread.

use super::Engine;
use super::block::Block;
use crate::engine::Host;
use crate::harmony::Chord;
use crate::phrase::ChordSource;
use crate::time::Ticks;
use crate::voice::Timbre;

impl Engine {
    pub fn timbre(&self) -> Timbre {
        self.player
            .placed()
            .map_or_else(|| self.shared.timbre(), |it| Timbre::of_phrase(&it.phrase))
    }

    /// For the samples from now up to `end`.
    pub(super) fn accompany_until(&self, end: u32, block: &mut Block<'_, impl Host>) {
        if !self.settings.preview.is_on(self.shared.is_editor_open()) {
            return;
        }
        let (ruler, mut sample) = (self.phrase_ruler(), block.now());
        while sample < end {
            let (chord, until) =
                self.accompaniment_at(ruler.reached(sample)).unwrap_or((None, Ticks::FOREVER));
            block.accompany(sample, chord);
            sample = ruler.sample(until, sample + 1, end);
        }
    }

    /// The chord that the notes at `position` are fitted to, and when it ends.
    fn accompaniment_at(&self, position: Ticks) -> Option<(Option<Chord>, Ticks)> {
        let is_heard = self.player.is_running() && !self.is_silent();
        let placed = self.player.placed().filter(|_| is_heard)?;
        let (chords, live) = (placed.phrase.chords.as_ref()?, self.chord.for_sounding_notes());
        let is_given = live.is_some()
            || matches!(chords.source, ChordSource::Progression | ChordSource::Played);
        self.settings.preview_chords.is_on(is_given).then(|| {
            let into = position - placed.origin;
            let end = placed.origin + chords.timeline.span_at(into).end;
            (live.or(chords.timeline.chord_at(into)), end)
        })
    }
}
