//! What becomes of each bar that the listener has heard: it goes into the memory, the song's seed
//! follows the memory, and a bar that begins like known music is cued. Worker.

use std::mem;
use std::sync::Arc;

use super::Shared;
use crate::capture::{EARLIEST, HeardBars, Memory, Seed};
use crate::document::{Document, Edit};
use crate::midi::PlayedNote;
use crate::schedule::{Arrangement, is_a_scrap};
use crate::settings::{Input, Settings};
use crate::time::{Span, Ticks};

/// It lasts for one pass, from a start or a jump to the next.
#[derive(Default)]
pub(super) struct Remembering {
    looped: Option<Span>,
    /// The first few, until they are more than a scrap.
    first_notes: Vec<PlayedNote>,
    /// With Latch, bars that would erase music wait for the track to play some of its own.
    held_back: Vec<HeardBars>,
    /// The seed that the pass began with has been put where Undo finds it.
    has_replaced_the_seed: bool,
    /// The memory as it is cut up to the open bar.
    before: Option<(Ticks, Arrangement)>,
}

impl Remembering {
    pub fn begin_pass(&mut self, shared: &Shared, looped: Option<Span>) {
        *self = Self { looped, ..Self::default() };
        if shared.read(|document| document.cue().is_some()) {
            shared.apply(Edit::Cue(None));
        }
    }

    pub fn hear(&mut self, shared: &Shared, settings: &Settings, bars: HeardBars) {
        let (span, has_notes) = (bars.passage.span, !bars.notes.is_empty());
        if is_a_scrap(&self.first_notes) {
            self.first_notes
                .extend(bars.notes.iter().filter(|it| !settings.split.is_above(it.key)));
        }
        let has_music = shared.read(|document| self.has_music(document));
        let would_erase = shared.read(|document| !document.memory().notes_of(span).is_empty());
        if settings.input == Input::Latch && !has_music && would_erase {
            return self.held_back.push(bars);
        }
        if has_notes && has_music && settings.input.finds_loops() {
            shared.apply(Edit::RenewMemory);
        }
        let held_back = if has_music { mem::take(&mut self.held_back) } else { Vec::new() };
        for bars in held_back.into_iter().chain([bars]) {
            shared.apply(Edit::Remember(bars, Some(Box::new(*settings))));
        }
        if settings.input.finds_loops() && has_music {
            self.store_the_first_seed(shared, settings, span);
        }
        let document = shared.document();
        if let Some(cue) = document.cue() {
            let arrangement = document.track(settings).arrangement;
            let is_known =
                arrangement.at(span.end, false).1.is_some_and(|it| it.is_in_step_with(cue));
            let notes = document.memory().notes_of(span);
            if is_known || notes.is_empty() || !cue.expected().begins_with(span.start, notes) {
                shared.apply(Edit::Cue(None));
            }
        }
    }

    /// Whether a silent `bar` is news at once: it may erase music, or end a window that has some. Other
    /// silence is remembered with the next note, so the worker can sleep.
    pub fn needs_silence(&self, document: &Document, settings: &Settings, bar: Span) -> bool {
        let may_erase = settings.input != Input::Latch || !self.first_notes.is_empty();
        let window = bar.length() * (i64::from(settings.seed_length) + 2);
        may_erase && document.memory().next_sounding(bar.start - window).is_some()
    }

    /// Whether this pass has had more than a stray key. For a song of no more, any note counts.
    fn has_music(&self, document: &Document) -> bool {
        let clip = document.material().seed.as_ref().and_then(|seed| seed.clip());
        let is_all_there_is =
            document.material().seed.is_none() || clip.is_some_and(|it| is_a_scrap(it.notes()));
        !is_a_scrap(&self.first_notes) || (is_all_there_is && !self.first_notes.is_empty())
    }

    /// Hold and Keys play that seed, and it stays when the track is deleted.
    fn store_the_first_seed(&mut self, shared: &Shared, settings: &Settings, heard: Span) {
        let document = shared.document();
        let arrangement = document.track(settings).arrangement;
        let ends_the_loop = self.looped.is_some_and(|it| it.end == heard.end);
        let placements = arrangement.placements();
        let (seed, anchor) =
            match (placements.iter().any(|it| !it.is_unfinished), placements.first()) {
                (true, _) if let Some(first) = arrangement.first_seed() => first,
                (false, Some(only)) if ends_the_loop => (only.seed(), only.origin),
                _ => return,
            };
        let (old, old_anchor) =
            (document.material().seed.as_ref(), document.anchor().map(|it| it.current));
        if (old, old_anchor) == (Some(seed), Some(anchor)) {
            return;
        }
        let is_lost =
            old.is_some_and(|old| old != seed && !holds(document.memory(), old, old_anchor));
        let is_a_step = is_lost && !mem::replace(&mut self.has_replaced_the_seed, true);
        shared.apply(Edit::FirstSeed { seed: Arc::clone(seed), anchor, is_a_step });
        shared.update_activity(|activity| activity.replaced_seeds += u32::from(is_a_step));
    }

    /// `notes` are those of the bar on `line` so far. One chord is too little to tell it by.
    pub fn recognise(
        &mut self,
        shared: &Shared,
        settings: &Settings,
        line: Ticks,
        notes: &[PlayedNote],
    ) {
        let [.., previous, last] = notes else { return };
        if last.start - previous.start <= Ticks::SIXTY_FOURTH {
            return;
        }
        let document = shared.document();
        let track = document.track(settings);
        let remembered = track.arrangement.at(line, false).1;
        let [by_the_cue, by_memory] = [track.cue, remembered]
            .map(|it| it.is_some_and(|it| it.expected().begins_with(line, notes)));
        // What has been heard here before plays as it did then, even where that is as written.
        let is_remembered = notes.iter().all(|it| track.memory.find(it).is_some());
        if by_the_cue && !is_remembered {
            return;
        }
        let cue = if by_memory || is_remembered {
            None
        } else {
            let cutting = document.cutting(settings);
            self.before.take_if(|(until, _)| *until != line);
            let (_, before) =
                self.before.get_or_insert_with(|| (line, cutting.cut_until(track.memory, line)));
            cutting.recognise(track.memory, [before, &track.arrangement], line, notes)
        };
        shared.apply(Edit::Cue(cue));
    }

    /// The window of new music that `bar` is in, and its notes so far.
    pub fn new_music(
        &self,
        document: &Document,
        settings: &Settings,
        bar: Span,
        notes: &[PlayedNote],
    ) -> Option<(Span, Vec<PlayedNote>)> {
        let track = document.track(settings);
        let length = bar.length() * settings.seed_length.into();
        let start = match track.arrangement.at(bar.start - Ticks::ONE, false).1 {
            _ if settings.input == Input::Follow => {
                Span::tile(Ticks::ZERO, length, bar.start).start
            }
            Some(last) if last.is_unfinished => last.origin,
            _ => (!notes.is_empty()).then_some(bar.start)?,
        };
        let earlier = track.memory.notes_of(Span::new(start, bar.start));
        Some((Span::new(start, start + length), [earlier, notes].concat()))
    }
}

/// Whether the memory still has each note of `seed`, where it was heard.
fn holds(memory: &Memory, seed: &Seed, anchor: Option<Ticks>) -> bool {
    let Some((clip, anchor)) = seed.clip().zip(anchor) else { return false };
    clip.notes().iter().all(|note| {
        // An upbeat is at the seed's end, and was heard before its start.
        let places = [anchor, anchor - clip.length()].map(|start| memory.find(&note.moved(start)));
        places.into_iter().flatten().any(|it| {
            let is_as_long = (it.length - note.length).abs() <= EARLIEST
                || note.end() + EARLIEST >= clip.length();
            is_as_long && it.velocity.get().abs_diff(note.velocity.get()) <= 1
        })
    })
}
