//! Progressions for the track's melody, and trying them out.

use std::sync::Arc;

use super::{Line, Snapshot, Studio};
use crate::capture::EARLIEST;
use crate::document::Direction;
use crate::harmony::{Chord, Progression, Timeline, Tune, find_key, suggest};
use crate::phrase::Material;
use crate::pitch::RootedScale;
use crate::settings::{Root, ScaleChoice};
use crate::time::{Metre, Span};

const COUNT: usize = 6;

pub(in crate::editor) struct Suggestions {
    /// Each as it lies under the notes, and as a chart.
    pub all: Vec<(Timeline, Progression)>,
    /// The chords that were given for those bars.
    pub given: Option<Timeline>,
    pub metre: Metre,
    pub key: RootedScale,
}

impl Snapshot {
    /// For a loop, or else for all of the track that has been heard.
    pub fn suggestions(&self, pins: &[(Span, Chord)]) -> Option<Suggestions> {
        let (phrase, memory) = (self.phrase()?, self.document.memory());
        let (metre, bar) = (phrase.metre, phrase.metre.bar());
        let (is_a_loop, beginning) =
            self.with_schedule(|it| (it.is_one_loop(), it.beginning().unwrap_or_default()));
        let (start, notes, length) = if is_a_loop {
            let seed = self.shown.notes_of(Line::Seed)?;
            (beginning, seed.notes().to_vec(), seed.length().ceil(bar))
        } else {
            let start = (memory.notes().first()?.start + EARLIEST).floor(bar);
            let length = (memory.notes().last()?.start + EARLIEST - start).floor(bar) + bar;
            let length = length.min(bar * (Progression::MAX_CHORDS as i64 / 2));
            (start, Vec::from_iter(memory.notes().iter().map(|it| it.moved(-start))), length)
        };
        // Chords that are being tried must not move the key of the others.
        let is_chosen =
            (self.settings.root, self.settings.scale) != (Root::Auto, ScaleChoice::Auto);
        let key = if is_chosen {
            phrase.key.clone()
        } else {
            find_key(&notes, metre, None, None).rooted()
        };
        let as_a_chart = |chords: Timeline| {
            let timed = Progression::from_timeline(chords.clone());
            let typed = Progression::parse(&timed.text(metre, &key)).ok();
            let is_placed = !is_a_loop
                || self.document.sharing().is_some()
                || typed.as_ref().is_some_and(Progression::has_a_place);
            let chart = if is_placed { timed.placed_at(start, metre, &key) } else { typed };
            (chords, chart.unwrap_or(timed))
        };
        let all = suggest(Tune { notes: &notes, length, metre, key: &key }, None, pins, COUNT);
        let given =
            self.with_schedule(|it| it.chart_over(Span::new(start, start + length), phrase));
        Some(Suggestions { all: all.into_iter().map(as_a_chart).collect(), given, metre, key })
    }
}

impl Studio {
    /// Plays the phrase over `chart`. All the tries since the first are one step.
    pub fn try_chords(&mut self, chart: Progression, is_the_first: bool) {
        if is_the_first {
            self.give_progression(chart);
        } else {
            let material =
                Material { progression: Some(Arc::new(chart)), ..self.document.material().clone() };
            self.apply_in_step(self.document.edit_to(material));
        }
        self.shared.set_auditioning(self.can_audition());
    }

    /// Ends the tries. The last stays if it `is_taken`, and else the chords are as they were.
    pub fn stop_trying(&mut self, tried: &Progression, is_taken: bool) {
        self.shared.set_auditioning(false);
        if !is_taken && self.document.material().progression.as_deref() == Some(tried) {
            self.undo_or_redo(Direction::Undo);
        }
    }
}
