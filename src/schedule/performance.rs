//! A part as the plugin plays it, for a drag or a file: the phrases in their places, and the
//! track's own notes where no phrase stands in for them.

use std::collections::BTreeSet;
use std::iter::successors;
use std::sync::Arc;

use super::{Entry, Expected, Schedule, Slot};
use crate::capture::{EARLIEST, Memory};
use crate::expression::{self, Move};
use crate::harmony::{Chord, Progression, Section, Timeline};
use crate::midi::PlayedNote;
use crate::phrase::{KEYSWITCH, Kind, Phrase, Routing};
use crate::score::{Score, Sound, add_chord, join_sounds};
use crate::settings::{Input, Settings};
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Default)]
pub(crate) struct Performance {
    /// Each with where it starts, and the time in which it plays.
    pub phrases: Vec<(Ticks, Span, Arc<Phrase>)>,
    /// In order of start.
    pub sounds: Vec<(Sound, Played)>,
    /// The phrases' own expression, in order. It takes the place of the track's in `own_expression`.
    pub moves: Vec<Move>,
    pub own_expression: Vec<Span>,
    /// The chart's chords from the start, which go on where no phrase plays.
    chart: Option<Timeline>,
    sections: Vec<Section>,
    /// It has been stopped at the limit that it was given.
    pub is_cut_short: bool,
}

/// Of a song's phrases. Those past a limit on notes are grown in vain.
const GROWN_AT_ONCE: usize = 32;

/// Where a sound comes from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Played {
    pub maker: Maker,
    /// The track's note, if it is that note unchanged.
    pub as_written: Option<PlayedNote>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Maker {
    /// A graft of one of [`Performance::phrases`].
    Phrase {
        index: u32,
        graft: Option<u32>,
    },
    Keyswitch,
    /// No phrase stands in for it.
    Track,
}

/// How much a performance may hold.
type Limit<'a> = &'a dyn Fn(usize, Ticks) -> bool;

impl Schedule<'_> {
    /// One round of the first seed's phrase, timed from the anchor. It goes on for as long as its
    /// notes and its length are `within` a limit.
    pub fn perform_round(&self, round: i64, settings: &Settings, within: Limit) -> Performance {
        let (mut performance, anchor) = (Performance::default(), self.repeats.anchor.current);
        let song = self.heeded_sections().map(|it| it.span()).filter(|it| it.contains(anchor));
        let by_sections =
            song.into_iter().flat_map(|song| self.held_over(Span::new(anchor, song.end)));
        let repeats = song.is_none().then(|| self.round(round)).into_iter().flatten();
        for (start, span, phrase) in
            by_sections.chain(repeats.map(|(at, it)| (at, Span::new(at, at + it.length), it)))
        {
            if !within(performance.sounds.len() + phrase.grown.len(), span.end)
                && start > Ticks::ZERO
            {
                performance.is_cut_short = true;
                break;
            }
            performance.add_moves(&phrase, start, span, settings);
            performance.add(phrase, start, span, settings, |sound| Some((sound, None)));
        }
        join_sounds(&mut performance.sounds);
        let start = anchor + performance.end() * if song.is_some() { 0 } else { round };
        let span = Span::new(start, start + performance.end().max(Ticks::ONE));
        self.with_its_chart(performance, span)
    }

    /// The first seed's phrases all through `song`, each with its start and its time, counted from there.
    fn held_over(&self, song: Span) -> impl Iterator<Item = (Ticks, Span, Arc<Phrase>)> {
        let mut position = song.start;
        std::iter::from_fn(move || {
            let Slot { span, entry } = (position < song.end).then(|| self.held_at(position))?;
            let (Entry { recipe, origin, .. }, played) =
                (entry?, Span::new(position, span.end.min(song.end)));
            position = played.end;
            Some((origin - song.start, played.moved(-song.start), self.phrase(&recipe)))
        })
    }

    /// `span` is where `performance` lies in the song.
    fn with_its_chart(&self, performance: Performance, span: Span) -> Performance {
        let chart = performance.phrases.iter().find_map(|it| self.chart_over(span, &it.2));
        let (all, mut sections, mut position) = (self.sections(), Vec::new(), span.start);
        while position < span.end && all.all.len() > 1 && !all.are_found {
            let found = all.at(position);
            let named = found
                .ok()
                .map(|it| &all.all[it.0].name)
                .filter(|it| !(it.is_empty() && sections.is_empty()));
            sections.extend(
                named.map(|name| Section { start: position - span.start, name: name.clone() }),
            );
            position = found.map_or_else(|outside| outside.end, |it| it.1.end);
        }
        Performance { chart, sections, ..performance }
    }

    /// All that has been heard, by song position.
    pub fn perform_song(&self, settings: &Settings, within: Limit) -> Performance {
        let (memory, plays_on) = (self.track.memory, settings.input == Input::Latch);
        let (mut performance, mut replaced) = (Performance::default(), BTreeSet::new());
        let end = memory.notes().last().map_or(Span::ALWAYS.start, |last| {
            let bars = memory.passage_at(last.start).map(|it| it.bars).unwrap_or_default();
            bars.bar_at(last.start + EARLIEST).end
        });
        let after = |slot: &Slot| {
            let next = if plays_on {
                Some(slot.span.end).filter(|&it| it < end)
            } else {
                memory.next_sounding(slot.span.end)
            };
            Some(self.at(next?))
        };
        let slots =
            successors(memory.next_sounding(Span::ALWAYS.start).map(|it| self.at(it)), after);
        let standing_in = |slot: Slot| {
            let Entry { recipe, origin, expected, .. } = slot.entry?;
            Some((slot.span, recipe, origin, expected?))
        };
        let mut entries = slots.filter_map(standing_in).peekable();
        while entries.peek().is_some() && !performance.is_cut_short {
            let batch = Vec::from_iter(entries.by_ref().take(GROWN_AT_ONCE));
            let phrases = self.repeats.phrases(&Vec::from_iter(batch.iter().map(|it| &it.1)));
            for ((span, _, origin, expected), phrase) in batch.iter().zip(phrases) {
                let mut repeat = Span::tile(*origin, phrase.length, span.start);
                while repeat.start < span.end.min(end) && !performance.is_cut_short {
                    let span = span.within(repeat);
                    let played = Place { memory, expected, settings, plays_on, span, end };
                    played.add(&mut performance, Arc::clone(&phrase), repeat.start, &mut replaced);
                    performance.is_cut_short = !within(performance.sounds.len(), span.end.min(end));
                    repeat = repeat.moved(phrase.length);
                }
            }
        }
        let routing = Routing::of(settings);
        let until = if performance.is_cut_short { performance.end() } else { Span::ALWAYS.end };
        let passed = memory.notes().iter().filter(|it| it.start < until && !replaced.contains(*it));
        let played = |note: &PlayedNote| Played { maker: Maker::Track, as_written: Some(*note) };
        performance.sounds.extend(passed.map(|note| (routing.passed(note), played(note))));
        join_sounds(&mut performance.sounds);
        let last = memory
            .end()
            .unwrap_or_default()
            .max(end)
            .clamp(Ticks::ONE, Ticks::WHOLE * Progression::MAX_BARS as i64);
        self.with_its_chart(performance, Span::new(Ticks::ZERO, last))
    }
}

/// One repeat of a phrase, or a part of one, over the track.
struct Place<'a> {
    memory: &'a Memory,
    expected: &'a Expected,
    settings: &'a Settings,
    plays_on: bool,
    span: Span,
    /// The bar line after the track's last note.
    end: Ticks,
}

impl Place<'_> {
    /// `replaced` gets the track's notes that the phrase stands in for.
    fn add(
        &self,
        to: &mut Performance,
        phrase: Arc<Phrase>,
        start: Ticks,
        replaced: &mut BTreeSet<PlayedNote>,
    ) {
        let Self { memory, expected, settings, plays_on, .. } = *self;
        let span = if plays_on {
            Span::new(self.span.start, self.span.end.min(self.end))
        } else {
            self.span
        };
        let reach = Span::new(span.start - phrase.step - EARLIEST, span.end + phrase.step);
        let own = expected.starting_in(reach).filter(|it| span.contains(it.place(phrase.step)));
        let (mut is_on_the_track, routing) = (true, Routing::of(settings));
        for note in own.map(|it| it.note) {
            let heard = memory.find(&note);
            is_on_the_track &= heard.is_some();
            replaced.extend(heard);
        }
        if !settings.keeps_time() || (plays_on && !is_on_the_track) {
            to.add_moves(&phrase, start, span, settings);
        }
        to.add(phrase, start, span, settings, |sound| {
            let Some(note) = expected.played_as(&sound, routing) else {
                return Some((sound, None));
            };
            match memory.find(&note) {
                // The repeats of a loop may end their last notes in different ways.
                Some(heard) if settings.input.finds_loops() => {
                    Some((Sound { voice: sound.voice, ..routing.passed(heard) }, Some(*heard)))
                }
                Some(heard) => Some((sound, Some(*heard))),
                None => plays_on.then_some((sound, None)),
            }
        });
    }
}

impl Performance {
    /// Adds the notes whose places are in `span`. `on_the_track` says how each is played, if at all,
    /// and which of the track's notes it is.
    fn add(
        &mut self,
        phrase: Arc<Phrase>,
        start: Ticks,
        span: Span,
        settings: &Settings,
        on_the_track: impl Fn(Sound) -> Option<(Sound, Option<PlayedNote>)>,
    ) {
        let index = self.phrases.len() as u32;
        let grown = phrase.struck(settings).filter(|(_, it)| span.contains(start + it.at));
        let grown = grown.map(|(sound, note)| (sound, Maker::Phrase { index, graft: note.graft }));
        for (sound, maker) in phrase.among_keyswitches(settings, Maker::Keyswitch, grown) {
            let is_elsewhere =
                maker == Maker::Keyswitch && !span.contains(start + sound.start.max(Ticks::ZERO));
            let played = on_the_track(Sound { start: start + sound.start, ..sound })
                .filter(|_| !is_elsewhere);
            self.sounds
                .extend(played.map(|(sound, as_written)| (sound, Played { maker, as_written })));
        }
        self.phrases.push((start, span, phrase));
    }

    fn add_moves(&mut self, phrase: &Phrase, start: Ticks, span: Span, settings: &Settings) {
        let moves = phrase.played_moves(settings);
        if !moves.is_empty() {
            let opening = expression::in_force(&moves, span.start - start);
            let later = expression::within(&moves, span.moved(-start)).iter().copied();
            self.moves.extend(opening.chain(later).map(|it| it.moved(start)));
            self.own_expression.push(span);
        }
    }

    /// Where its last phrase stops playing.
    pub fn end(&self) -> Ticks {
        self.phrases.last().map_or(Ticks::ZERO, |(_, span, _)| span.end)
    }

    /// Whether a move of the track at `time` is played.
    pub fn keeps_the_tracks_expression(&self, time: Ticks) -> bool {
        let next =
            self.own_expression.get(self.own_expression.partition_point(|it| it.end <= time));
        next.is_none_or(|it| !it.contains(time))
    }

    pub fn kind_of(&self, played: Played) -> Kind {
        match played.maker {
            Maker::Phrase { index, graft: Some(graft) } if played.as_written.is_none() => {
                self.phrases[index as usize].2.grafts[graft as usize].kind
            }
            _ => Kind::Seed,
        }
    }

    /// Drops the notes before `start`, but for one that is only played a little early.
    pub fn skip_to(&mut self, start: Ticks) {
        self.sounds.retain(|(it, _)| it.start >= start - EARLIEST);
    }

    /// The name of the rule that made a sound.
    pub fn rule_name(&self, maker: Maker) -> &str {
        match maker {
            Maker::Phrase { index, graft } => self.phrases[index as usize].2.rule_name(graft),
            Maker::Keyswitch => KEYSWITCH,
            Maker::Track => "thru",
        }
    }

    /// The chart's sections from `start` on, each with its name. The first may have begun before.
    pub fn sections(&self, start: Ticks) -> impl Iterator<Item = (Ticks, String)> {
        let first = self.sections.partition_point(|it| it.start <= start).saturating_sub(1);
        self.sections[first..].iter().map(move |it| (it.start.max(start), it.name.clone()))
    }

    /// The chords that the notes were fitted to in a span, each with its name.
    pub fn chords(&self, Span { start, end }: Span) -> Vec<(Span, (Chord, String))> {
        let (mut chords, mut done) = (Vec::new(), start);
        let mut add = |timeline: &Timeline, start: Ticks, played: Span, key| {
            for (span, chord) in timeline.spans() {
                let span = span.moved(start).within(played).within(Span::new(played.start, end));
                if let Some(chord) = chord.filter(|_| span.length() > Ticks::ZERO) {
                    add_chord(&mut chords, span, (chord, chord.name(key)));
                }
            }
        };
        for (index, (start, played, phrase)) in self.phrases.iter().enumerate() {
            let is_last = index + 1 == self.phrases.len();
            let of_the_chart = |gap: Span| {
                let chart = self.chart.as_ref()?;
                let gap = gap.within(Span::new(Ticks::ZERO, chart.length()));
                (gap.length() > Ticks::ZERO).then(|| (chart.excerpt(gap), gap.start, gap))
            };
            let own = phrase.chords.as_ref().map(|it| (it.timeline.clone(), *start, *played));
            let after = of_the_chart(Span::new(played.end, if is_last { end } else { played.end }));
            for (timeline, start, span) in
                [of_the_chart(Span::new(done, played.start)), own, after].into_iter().flatten()
            {
                add(&timeline, start, span, &phrase.key);
            }
            done = played.end;
        }
        chords
    }

    /// The time of `span`, timed from its start. `track` has the track's own expression, in order.
    pub fn score(&self, span: Span, metre: Metre, track: &[Move], settings: &Settings) -> Score {
        let routing = Routing::of(settings);
        let mut moves = self.moves.clone();
        for it in track.iter().filter(|it| self.keeps_the_tracks_expression(it.at)) {
            let channels =
                Routing::channels(settings, self.phrases.first().map(|it| &*it.2.playable));
            let channels = channels.filter(|&to| to == it.channel || !routing.keeps_channels());
            moves.extend(channels.map(|channel| Move { channel, ..*it }));
        }
        moves.sort_by_key(|it| it.at);
        let named =
            self.chords(span).into_iter().map(|(it, (_, name))| (it.moved(-span.start), name));
        let sounds =
            self.sounds.iter().map(|(it, _)| Sound { start: it.start - span.start, ..*it });
        Score {
            sounds: sounds.filter(|it| it.start < span.length()).collect(),
            length: span.length(),
            metre,
            key: self.phrases.first().and_then(|(.., phrase)| phrase.pitched_key().cloned()),
            chords: named.collect(),
            sections: self.sections(span.start).map(|(at, name)| (at - span.start, name)).collect(),
            moves: moves
                .iter()
                .map(|it| Move { at: (it.at - span.start).max(Ticks::ZERO), ..*it })
                .collect(),
        }
        .with_length(span.length())
    }
}
