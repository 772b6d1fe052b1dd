//! What the document knows of the track, as the schedule wants it.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::Document;
use crate::capture::{HeardBars, Memory};
use crate::schedule::{Arrangement, Cutting, Placement, Track};
use crate::settings::Settings;
use crate::time::Ticks;

/// The last arrangement that was made of one revision's memory. Its copies share it.
#[derive(Debug, Default)]
pub(super) struct CutMemory(Mutex<Option<(Cutting, Arc<Arrangement>)>>);

impl Document {
    pub fn track(&self, settings: &Settings) -> Track<'_> {
        let mut track = Track::new(&self.memory, self.anchor);
        track.metre_changes = &self.metre_changes;
        track.chords_from = self.sharing().map(|it| it.start);
        if settings.input.finds_loops() {
            (track.memory, track.cue) = (self.current_memory(), self.cue.as_ref());
            track.arrangement = self.arrangement(self.cutting(settings));
        }
        track
    }

    /// Where its chart starts as the song stands, or `None` if that waits for the first notes.
    pub fn start_of_its_chart(&self) -> Option<Ticks> {
        let (chart, seed) = (self.material.progression.as_ref()?, self.material.seed.as_ref()?);
        Some(
            chart.start_under(
                seed.bars().moved(self.anchor.unwrap_or_default().current),
                seed.metre(),
            ),
        )
    }

    pub fn cutting(&self, settings: &Settings) -> Cutting {
        let anchor = self.anchor.unwrap_or_default().current;
        Cutting {
            stored: self.material.seed.clone().map(|it| (it, anchor)),
            ..Cutting::new(settings)
        }
    }

    /// See [`Edit::EndPass`](super::Edit::EndPass).
    pub fn has_grown_quietly(&self) -> bool {
        self.has_grown_quietly
    }

    pub fn cue(&self) -> Option<&Placement> {
        self.cue.as_ref()
    }

    /// Returns whether any note may have changed under `settings`, or under any if there are none.
    pub(super) fn remember(&mut self, bars: &HeardBars, settings: Option<&Settings>) -> bool {
        if self.memory.knows(bars) {
            return false;
        }
        let is_new = self
            .memory
            .passage_at(bars.passage.span.start)
            .is_err_and(|gap| gap.end >= bars.passage.span.end);
        let settings = settings.filter(|it| is_new && it.input.finds_loops());
        let before = settings.map(|it| self.track(it).arrangement);
        Arc::make_mut(&mut self.memory).remember(bars);
        self.is_memory_current |= !bars.notes.is_empty();
        self.cut_memory = Arc::default();
        let is_as_expected = before
            .zip(settings)
            .is_some_and(|(before, it)| before.plays_like(&self.track(it).arrangement));
        self.has_grown_quietly |= is_as_expected && !self.memory.is_empty();
        !is_as_expected
    }

    pub(super) fn trusts_its_memory(&self) -> bool {
        self.is_memory_current || self.material.seed.is_none()
    }

    fn current_memory(&self) -> &Memory {
        static NOTHING: LazyLock<Memory> = LazyLock::new(Memory::default);
        if self.trusts_its_memory() { &self.memory } else { &NOTHING }
    }

    fn arrangement(&self, cutting: Cutting) -> Arc<Arrangement> {
        let mut last = self.cut_memory.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(its_cutting, _)| *its_cutting != cutting);
        let cut = || (cutting.clone(), Arc::new(cutting.cut(self.current_memory())));
        Arc::clone(&last.get_or_insert_with(cut).1)
    }
}
