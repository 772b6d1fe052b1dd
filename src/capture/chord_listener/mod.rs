//! Turns the chord input into chords to remember, alike for the plugin and for files. In the plugin
//! it runs on the worker.

use std::collections::BTreeMap;
use std::mem;

use super::chord_keys::{ChordEvent, ChordKeys, Grip};
use super::played_chords::{ChordTake, PlayedChord};
use super::{CLOSING, EARLIEST, PlayedChords};
use crate::midi::PlayedNote;
use crate::time::{Bars, Metre, Span, Ticks};

#[derive(Debug, Default)]
pub(crate) struct ChordListener {
    keys: ChordKeys,
    /// While the song plays: how far its chords have been taken.
    taken_until: Option<Ticks>,
    /// Those that are over, and have yet to be handed out.
    ended: Vec<(Span, PlayedChord)>,
}

impl ChordListener {
    /// What the plugin would remember after one pass over `notes`, which are in order of start.
    /// `metres` has each metre with the bar line that it starts on.
    pub fn read(notes: &[PlayedNote], metres: &[(Ticks, Metre)]) -> PlayedChords {
        let (mut listener, mut ends) = (Self::default(), BTreeMap::new());
        let start = notes.first().map_or(Ticks::ZERO, |first| first.start - EARLIEST);
        listener.hear(start, ChordEvent::Start { bars: Bars::default(), wrapped: None });
        let mut metres = metres.iter().peekable();
        let onsets = notes.iter().map(|note| (note.start, Some(note)));
        for (index, (now, note)) in onsets.chain([(Ticks::FOREVER, None)]).enumerate() {
            // At one tick a change of metre comes first, then endings, then onsets.
            loop {
                let ending =
                    ends.first_entry().filter(|it| matches!(it.key(), &(at, _) if at <= now));
                let until = ending.as_ref().map_or(now, |it| it.key().0);
                while let Some(&(line, metre)) = metres.next_if(|(line, _)| *line <= until) {
                    listener.hear(line, ChordEvent::Bars(Bars::through(line, metre)));
                }
                let Some(ending) = ending else { break };
                listener.hear(until, ChordEvent::Off(ending.remove()));
            }
            if let Some(note) = note {
                listener.hear(now, ChordEvent::On(note.key));
                ends.insert((note.end().max(now + Ticks::ONE), index), note.key);
            }
        }
        let take = listener.pass(Ticks::FOREVER);
        take.and_then(|take| PlayedChords::default().with(&take)).unwrap_or_default()
    }

    /// Whether there may be a chord to take at the next bar line.
    pub fn is_listening(&self) -> bool {
        let goes_on = |(grip, taken): (Grip, Ticks)| grip.span.end > taken;
        !self.ended.is_empty() || self.keys.grip().zip(self.taken_until).is_some_and(goes_on)
    }

    /// Returns the chords that are left to take, if playback ends.
    pub fn hear(&mut self, at: Ticks, event: ChordEvent) -> Option<ChordTake> {
        if let Some(ended) = self.keys.hear(at, event) {
            let next = self.keys.grip().map_or(at, |grip| grip.span.start);
            self.add(ended, at, next);
        }
        match event {
            ChordEvent::Start { .. } => self.taken_until = Some(Span::ALWAYS.start),
            ChordEvent::Stop => {
                // Half of a rolled chord is not worth remembering.
                let grip = self.keys.grip().filter(|grip| !grip.is_open(at));
                if let Some(grip) = grip {
                    self.add(grip, at, self.keys.end_if_let_go(grip, at));
                }
                self.taken_until = None;
                return self.take(Some(at));
            }
            _ => {}
        }
        None
    }

    /// The song is about to pass a bar line or a loop's end. Returns the chords up to there.
    pub fn pass(&mut self, line: Ticks) -> Option<ChordTake> {
        let now = line - CLOSING;
        if let Some(grip) = self.keys.grip().filter(|grip| grip.settles_at() <= now) {
            self.add(grip, now, line);
        }
        self.take(None)
    }

    fn add(&mut self, grip: Grip, now: Ticks, end: Ticks) {
        let Some(taken_until) = &mut self.taken_until else { return };
        let span = grip.span.within(Span::new(*taken_until, end));
        if span.length() > Ticks::ZERO {
            *taken_until = span.end;
            let Some(chord) = grip.chord(now) else { return };
            match self.ended.last_mut().filter(|it| (it.0.end, it.1) == (span.start, chord)) {
                Some((last, _)) => last.end = span.end,
                None => self.ended.push((span, chord)),
            }
        }
    }

    fn take(&mut self, stopped_at: Option<Ticks>) -> Option<ChordTake> {
        let spans = mem::take(&mut self.ended);
        (!spans.is_empty()).then_some(ChordTake { spans, stopped_at })
    }
}

#[cfg(test)]
mod tests;
