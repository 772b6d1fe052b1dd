//! The promises of `docs/playing.md`, checked against all that a session sent.
//!
//! Nothing here plays. From the story of the session it lists the notes that *must* sound, and the
//! few that *may* where the manual leaves the choice open. Each note that went out has to be one of
//! those, within a sample at both ends.

use std::collections::BTreeMap;

use super::phrases::{Note, Phrases};
use super::rig::Heard;
use super::story::{Pass, Story};
use crate::settings::{Apply, Evolve, Input, Role, Settings};
use crate::time::{Span, Ticks};

/// A note may be this early for a downbeat.
const LEEWAY: Ticks = Ticks::THIRTY_SECOND;
/// No change moves a note further than this.
const NEAR: Ticks = Ticks(2 * Ticks::WHOLE.0);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Duty {
    Must,
    May,
}

#[derive(Debug, Clone, Copy)]
struct Promise {
    duty: Duty,
    note: Note,
    start: u64,
    /// As planned.
    end: u64,
}

/// A time in which one set of settings is in effect.
#[derive(Debug, Clone, Copy)]
struct Era {
    start: Ticks,
    sample: u64,
    settings: Settings,
}

/// A time in which a change to these settings waited for its boundary.
type Wait = (Span, Settings);

struct Checker<'a> {
    phrases: Phrases<'a>,
    /// By key, and then by start.
    heard: &'a [Heard],
    /// The promises that each of `heard` answers.
    kept: BTreeMap<usize, Vec<Promise>>,
}

pub fn check(story: &Story, phrases: Phrases<'_>, heard: &mut [Heard]) {
    heard.sort_unstable();
    let mut checker = Checker { phrases, heard, kept: BTreeMap::new() };
    story.passes.iter().for_each(|pass| checker.check_onsets(pass));
    (0..heard.len()).for_each(|index| checker.check_note(index, &story.cuts));
}

impl Checker<'_> {
    /// A change takes over at the next Apply boundary, or at once up to a 64th after one.
    fn eras(&mut self, pass: &Pass) -> (Vec<Era>, Vec<Wait>) {
        let first =
            Era { start: pass.span.start, sample: pass.start_sample(), settings: pass.settings };
        let (mut eras, mut waits) = (vec![first], Vec::new());
        for (index, change) in pass.changes.iter().enumerate() {
            let (now, settings) = (change.tick - Ticks::ONE, change.settings);
            let (metre, old) = (self.phrases.metre, eras[eras.len() - 1].settings);
            let (repeat, placed) = self.phrases.at(now, &old);
            let unit = placed.map_or(Span::new(now, now), |(start, phrase)| {
                let whole = Span::new(*start, *start + phrase.length);
                match settings.apply {
                    Apply::Step => Span::tile(*start, phrase.step, now).within(whole),
                    Apply::Beat => metre.beat_at(now),
                    Apply::Bar => Span::tile(Ticks::ZERO, metre.bar(), now),
                    Apply::Phrase => whole,
                }
            });
            // A change waits for no boundary while the track rests.
            let rests = self.phrases.at(repeat.end, &old).1.is_none();
            let unit =
                Span::new(unit.start, if rests { unit.end.min(repeat.end) } else { unit.end });
            if now - unit.start <= Ticks::SIXTY_FOURTH {
                let era = Era { start: change.tick, sample: change.sample, settings };
                eras.extend(Some(era).filter(|era| era.sample < pass.end_sample));
                continue;
            }
            let overtaken = pass.changes.get(index + 1).map_or(pass.span.end, |next| next.tick);
            let wait = Span::new(change.tick, unit.end.min(overtaken));
            let era_at = |start, settings| Era { start, sample: pass.sample_of(start), settings };
            let has_chords = !self.phrases.chords.is_empty();
            if matches!(old.input, Input::Follow | Input::WhilePlaying)
                || old.evolve != Evolve::Off
                || has_chords
            {
                waits.push((wait, settings));
                // Another window, variation or repeat may begin under the old settings meanwhile.
                eras.extend(wait.contains(repeat.end).then(|| era_at(repeat.end, old)));
            }
            eras.extend((unit.end < overtaken).then(|| era_at(unit.end, settings)));
        }
        (eras, waits)
    }

    fn check_onsets(&mut self, pass: &Pass) {
        let (eras, waits) = self.eras(pass);
        // What has sounded in this pass, and what the last era would still have played.
        let (mut played, mut to_come) = (Vec::<Promise>::new(), Vec::new());
        for (index, era) in eras.iter().enumerate() {
            let end = eras.get(index + 1).map_or(pass.span.end, |next| next.start);
            let notes = self.notes(pass, Span::new(era.start - NEAR, end + NEAR), &era.settings);
            played.retain(|it| it.note.place >= era.start - NEAR * 2);

            let mut promises = Vec::new();
            for &note in notes.iter().filter(|note| note.onset < end) {
                let duty = if index == 0 {
                    (note.onset >= era.start - LEEWAY).then_some(Duty::Must)
                } else {
                    duty_after_change(&note, era.start, &played, &to_come)
                };
                let Some(mut duty) = duty else { continue };
                if self.leads_into_next(&note, era, &waits) {
                    duty = Duty::May;
                }
                promises.push(promise(duty, note, pass, (era.start, era.sample)));
            }
            // The early notes of the next window or variation may be grown as a waiting change has
            // it.
            for wait in &waits {
                let grown_anew = era.settings.taking(&[Role::Growth], &wait.1);
                let span = wait.0.within(Span::new(era.start, end));
                if span.start >= span.end {
                    continue;
                }
                // Transpose is a part of growth for notes that are fitted.
                let is_fitted = self
                    .phrases
                    .at(span.start, &grown_anew)
                    .1
                    .is_some_and(|it| it.1.chords.is_some());
                let transpose = if is_fitted { wait.1.transpose } else { grown_anew.transpose };
                for note in self.notes(pass, span, &Settings { transpose, ..grown_anew }) {
                    if self.leads_into_next(&note, era, &[*wait]) {
                        promises.push(promise(Duty::May, note, pass, (era.start, era.sample)));
                    }
                }
            }

            played.extend(promises.into_iter().filter(|promise| self.look_for(promise, era)));
            to_come = notes.into_iter().filter(|note| note.onset >= end).collect();
        }
    }

    /// Those that start in `span` and belong to the pass.
    fn notes(&mut self, pass: &Pass, span: Span, settings: &Settings) -> Vec<Note> {
        let mut notes = self.phrases.notes(span, settings, (pass.key, pass.chord));
        notes.retain(|it| it.place.max(it.onset) >= pass.span.start && it.place < pass.loop_end);
        notes
    }

    /// Whether `note` sounds ahead of its own window or variation while a change is waiting.
    fn leads_into_next(&mut self, note: &Note, era: &Era, waits: &[Wait]) -> bool {
        waits.iter().any(|(span, _)| span.contains(note.onset))
            && note.place >= self.phrases.at(note.onset, &era.settings).0.end
    }

    /// Whether the promised note was heard. It fails if one that must sound was not.
    fn look_for(&mut self, promise: &Promise, era: &Era) -> bool {
        let Promise { note, start, duty, .. } = *promise;
        let index = self.heard.partition_point(|it| (it.key, it.start + 1) < (note.key, start));
        let is_heard =
            self.heard.get(index).is_some_and(|it| it.key == note.key && it.start <= start + 1);
        assert!(is_heard || duty == Duty::May, "lost: {promise:?} in {era:?}");
        if is_heard {
            self.kept.entry(index).or_default().push(*promise);
        }
        is_heard
    }

    /// A note is promised, and ends as planned unless its key is struck again or every note is cut.
    /// Notes in unison are one, as loud as the first and as long as the longest.
    fn check_note(&self, index: usize, cuts: &[u64]) {
        let heard = self.heard[index];
        let mut promises = self.kept.get(&index).cloned().unwrap_or_default();
        assert!(!promises.is_empty(), "not promised: {heard:?}");
        promises.sort_by_key(|it| it.note.onset);
        let first_sure = promises.iter().position(|it| it.duty == Duty::Must);
        let mut firsts = promises.iter().take(first_sure.map_or(usize::MAX, |index| index + 1));
        assert!(
            firsts.any(|it| it.note.velocity == heard.velocity),
            "wrong velocity: {heard:?} for {promises:?}"
        );

        let sure = promises.iter().filter(|it| it.duty == Duty::Must).map(|it| it.end).max();
        let again = self.heard.get(index + 1).filter(|it| it.key == heard.key).map(|it| it.start);
        // A note within a sample of a cut may be on either side of it.
        let cut_from = |sample| cuts.get(cuts.partition_point(|&cut| cut < sample)).copied();
        let ends_well = [heard.start, heard.start + 2].map(cut_from).into_iter().any(|cut| {
            let latest = again.into_iter().chain(cut).min().unwrap_or(u64::MAX);
            let planned = promises.iter().map(|it| it.end.max(sure.unwrap_or(0)));
            planned.map(|end| end.min(latest)).any(|end| end.abs_diff(heard.end) <= 1)
        });
        assert!(ends_well, "wrong end: {heard:?} for {promises:?}");
    }
}

/// A change at `time` neither repeats nor loses a note. `None` for a note that must not sound.
fn duty_after_change(
    note: &Note,
    time: Ticks,
    played: &[Promise],
    to_come: &[Note],
) -> Option<Duty> {
    let is_ahead = note.onset >= time || note.place >= time;
    if !is_ahead && to_come.iter().all(|old| old.place > note.place) {
        // Playing had left this place behind.
        return None;
    }
    let mut earlier = played.iter().filter(|it| it.note.is_same_as(note)).peekable();
    if earlier.peek().is_some() {
        // What was taken for a note that may sound can have been another on the same key.
        return earlier.all(|it| it.duty == Duty::May).then_some(Duty::May);
    }
    let is_only_moved = to_come.iter().any(|old| old.is_same_as(note));
    let is_untouched = played.iter().all(|it| it.note.place < note.place);
    let is_due = is_ahead || to_come.iter().any(|old| old.place == note.place);
    // Where the old settings have begun a chord, the new need not add to it.
    Some(if is_only_moved || (is_untouched && is_due) { Duty::Must } else { Duty::May })
}

/// A note that is past at `from` sounds at once. If it would be over too, it keeps its length.
fn promise(duty: Duty, note: Note, pass: &Pass, (from, sample): (Ticks, u64)) -> Promise {
    let start = if note.onset < from { sample } else { pass.sample_of(note.onset) };
    let end = note.length + if note.onset + note.length > from { note.onset } else { from };
    Promise { duty, note, start, end: pass.sample_of(end) }
}
