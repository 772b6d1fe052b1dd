//! Finds the notes of the phrases at hand along the timeline. The player reads a phrase's notes
//! only through this file. Audio thread.

use std::sync::Arc;

use super::supply::Supply;
use crate::capture::EARLIEST;
use crate::engine::{Placed, Stretch};
use crate::harmony::Chord;
use crate::midi::{Key, PlayedNote};
use crate::phrase::{GrownNote, Live, Routing};
use crate::schedule::ExpectedNote;
use crate::score::Sound;
use crate::settings::{ChordsFrom, Settings};
use crate::time::{Span, Ticks};

/// What the input does to the phrase's pitches at this moment. It is applied to each note as it is
/// struck, so it needs no answer from the worker.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct LivePitch {
    /// With Input = Keys, the key that the phrase is moved to.
    pub key: Option<Key>,
    /// The chord that sounds now, if the phrase may not have been grown over it.
    pub chord: Option<Chord>,
}

/// A sound of a phrase, on the timeline.
pub(super) struct Scheduled<'a> {
    /// Its place on the grid.
    pub place: Ticks,
    /// How often its pitch has been struck for that place before, as in a flam.
    pub stroke: u8,
    pub end: Ticks,
    pub sound: Sound,
    /// The track's note, if it is just that note.
    pub as_written: Option<PlayedNote>,
    /// What it was made from, if a chord may come that growth did not foresee.
    pub source: Option<(&'a Arc<Stretch>, &'a GrownNote, Live)>,
}

/// The phrases at hand, as some settings play them.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Notes<'a> {
    supply: &'a Supply,
    settings: &'a Settings,
}

impl<'a> Notes<'a> {
    pub(super) fn new(supply: &'a Supply, settings: &'a Settings) -> Self {
        Self { supply, settings }
    }

    /// The step of the current phrase, if there is one.
    pub fn step(self) -> Option<Ticks> {
        self.supply.placed().map(|placed| placed.phrase.step)
    }

    /// The first onset from `time` on.
    pub fn first_onset(self, time: Ticks) -> Option<Ticks> {
        let firsts = self.repeats(time).flat_map(|repeat| {
            let switch = repeat.keyswitches.first().map(|it| repeat.start + it.start);
            [switch, repeat.notes.first().map(|it| repeat.onset(it))]
        });
        firsts.flatten().min()
    }

    /// Whether a phrase has this keyswitch within a 32nd of `time`.
    pub fn has_keyswitch_near(self, key: Key, time: Ticks) -> bool {
        self.repeats(time - EARLIEST).any(|Repeat { start, places, keyswitches, .. }| {
            let mut near = keyswitches.iter().take_while(|it| start + it.start <= time + EARLIEST);
            near.any(|it| it.key == key && places.contains(start + it.start.max(Ticks::ZERO)))
        })
    }

    /// The track's notes that start in `span`, as the phrases expect them, each with its place.
    pub fn expected(self, span: Span) -> impl Iterator<Item = (Ticks, ExpectedNote)> {
        self.supply.phrases().flat_map(move |(_, placed, places)| {
            let notes = placed.expected.iter().flat_map(move |it| it.starting_in(span));
            notes
                .map(|it| (it.place(placed.phrase.step), it))
                .filter(move |&(place, _)| places.contains(place))
        })
    }

    /// See [`Expected::is_a_guess`](crate::schedule::Expected::is_a_guess).
    pub fn has_a_guess(self) -> bool {
        self.supply.phrases().any(|(_, it, _)| it.expected.as_ref().is_some_and(|it| it.is_a_guess))
    }

    /// Whether a phrase plays `note` just as the track has it.
    pub fn keeps(self, note: &PlayedNote, pitch: LivePitch) -> bool {
        let mut is_kept = false;
        self.for_each_at(note.start, pitch, |it| is_kept |= it.as_written == Some(*note));
        is_kept
    }

    /// The earliest place of the notes that start from `time` on and within two steps.
    pub fn first_place(self, time: Ticks) -> Option<Ticks> {
        let places = self.repeats(time).flat_map(|Repeat { placed, start, notes, .. }| {
            let limit = time + placed.phrase.step * 2;
            notes.iter().take_while(move |it| start + it.start < limit).map(move |it| start + it.at)
        });
        places.min()
    }

    /// Gives `each` every sound whose onset is `onset`, keyswitches first.
    pub(super) fn for_each_at(
        self,
        onset: Ticks,
        pitch: LivePitch,
        mut each: impl FnMut(Scheduled<'a>),
    ) {
        for repeat @ Repeat { start, places, keyswitches, .. } in self.repeats(onset) {
            for switch in keyswitches.iter().take_while(|it| start + it.start == onset) {
                let place = start + switch.start.max(Ticks::ZERO);
                let sound = Routing::of(self.settings).passed(switch);
                if places.contains(place) {
                    each(Scheduled {
                        place,
                        stroke: 0,
                        end: start + sound.end(),
                        sound,
                        as_written: repeat.as_written(&sound),
                        source: None,
                    });
                }
            }
        }
        for repeat in self.repeats(onset) {
            let (phrase, settings) = (&repeat.placed.phrase, repeat.placed.voicing(self.settings));
            let shift = pitch.key.map_or(0, |key| phrase.key.nearest(key).0);
            let live = Live { shift, chord: pitch.chord };
            let may_move = phrase.chords.is_some()
                && (pitch.key.is_some() || self.settings.chords_from != ChordsFrom::Off);
            let struck = repeat.notes.iter().take_while(|note| repeat.onset(note) == onset);
            for note in struck {
                let (place, stroke) = (repeat.start + note.at, repeat.stroke(note));
                if repeat.places.contains(place) {
                    for sound in phrase.sounds(note, &settings, live) {
                        let source = may_move.then_some((repeat.stretch, note, live));
                        each(Scheduled {
                            place,
                            stroke,
                            end: repeat.start + sound.end(),
                            sound,
                            // A chord that is played may yet move it.
                            as_written: repeat
                                .as_written(&sound)
                                .filter(|_| !(may_move && note.follows_chords)),
                            source,
                        });
                    }
                }
            }
        }
    }

    /// The repeats that may have the first onset from `time` on, without their earlier notes.
    fn repeats(self, time: Ticks) -> impl Iterator<Item = Repeat<'a>> {
        let settings = self.settings;
        self.supply.phrases().flat_map(move |(stretch, placed, places)| {
            let (first, phrase) = (placed.cycle(time.max(places.start)).start, &placed.phrase);
            (0..2 + EARLIEST / phrase.length).map(move |index| {
                let start = first + phrase.length * index;
                let past = phrase.keyswitches.partition_point(|it| start + it.start < time);
                let keyswitches = &phrase.keyswitches[past..];
                let whole = Repeat {
                    stretch,
                    placed,
                    settings,
                    start,
                    places,
                    notes: &phrase.grown,
                    keyswitches,
                };
                let past = whole.notes.partition_point(|note| whole.onset(note) < time);
                Repeat { notes: &whole.notes[past..], ..whole }
            })
        })
    }
}

/// One repeat of a phrase, or the rest of one.
struct Repeat<'a> {
    stretch: &'a Arc<Stretch>,
    placed: &'a Placed,
    settings: &'a Settings,
    start: Ticks,
    /// A note whose place is outside this belongs to another stretch.
    places: Span,
    notes: &'a [GrownNote],
    keyswitches: &'a [PlayedNote],
}

impl Repeat<'_> {
    /// See [`Scheduled::stroke`]. `note` is among the first of [`Self::notes`].
    fn stroke(&self, note: &GrownNote) -> u8 {
        const LOOKED_AT: usize = 16;
        let grown = &self.placed.phrase.grown;
        let earlier = grown[..grown.len() - self.notes.len()].iter().rev().take(LOOKED_AT);
        let what = |it: &GrownNote| (it.at, it.degree, it.accidental);
        earlier.filter(|it| what(it) == what(note)).count() as u8
    }

    fn as_written(&self, sound: &Sound) -> Option<PlayedNote> {
        let in_song = Sound { start: self.start + sound.start, ..*sound };
        self.placed.expected.as_ref()?.played_as(&in_song, Routing::of(self.settings))
    }

    fn onset(&self, note: &GrownNote) -> Ticks {
        self.start + self.placed.phrase.swung(note.start, self.settings)
    }
}
