//! Which notes of a MIDI file are listened to, and the seed that they give.

use std::iter;

use super::error::MidiError;
use super::read::MidiFile;
use super::track::MAX_NOTES;
use super::track::Track;
use crate::capture::{
    CLOSING, CapturedSeed, Clip, EARLIEST, HeardBars, Memory, Passage, PedalMove, ROUNDING,
    Recording, Seed,
};
use crate::expression::Move;
use crate::formats::Tempo;
use crate::midi::{Channel, Control, PlayedNote};
use crate::phrase::{Recipe, RecipeError};
use crate::pitch::SignedKey;
use crate::settings::Settings;
use crate::text::{counted, fold, parse_integer, suggestion};
use crate::time::{Metre, Span, Ticks};

/// A seed is looked for in so many. Listening takes several times their room.
const MAX_NOTES_FOR_A_SEED: usize = 64 * Seed::MAX_NOTES;

/// Which notes of a file to listen to. The default is every track and channel from the start,
/// without the drums unless there is nothing else. In format 2 it is the first track with notes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Selection<'a> {
    /// Its number in the file, from 1, or its name.
    pub track: Option<&'a str>,
    pub channel: Option<Channel>,
    /// Take the drums, if there are any, and leave the rest.
    pub prefers_drums: bool,
    pub bars_skipped: u32,
    /// In the place of the file's own.
    pub metre: Option<Metre>,
    /// It holds until the file gives a metre.
    pub opening_metre: Metre,
    /// A track that is not listened to, unless `track` names it.
    pub chord_track: Option<&'a str>,
    /// Added to each note's start.
    pub offset: Ticks,
}

/// The chosen notes, as if they were one track of a song.
#[derive(Debug, Clone)]
pub(crate) struct Part<'a> {
    /// In order, and never empty.
    pub notes: Vec<PlayedNote>,
    /// The bar line that listening starts on.
    pub from: Ticks,
    pub metres: Changes<Metre>,
    pub tempos: Changes<Tempo>,
    /// Each key signature with its time, in order.
    pub keys: Vec<(Ticks, SignedKey)>,
    /// The channels of drums that are left out.
    pub skipped_drums: Vec<Channel>,
    is_drums: bool,
    /// How many notes the offset moved to before the song's start, where they are left out.
    pub moved_out: usize,
    offset: Ticks,
    /// Each with its number.
    pub(super) tracks: Vec<(usize, &'a Track)>,
    /// Those with no notes, which may hold controllers for any channel.
    bare_tracks: Vec<&'a Track>,
    pub(super) channels: [bool; 16],
    /// Later notes were left out, which does not matter to a seed.
    pub(super) is_cut: bool,
}

impl Recipe {
    /// The seed that the plugin would take first from a standard MIDI file, with the parameters
    /// of [`Self::from_pattern`]: up to four bars of all tracks, less any drums among other notes.
    ///
    /// As much is read of a damaged file as can be. It is an error if that is no note at all.
    ///
    /// ```no_run
    /// let recipe = budwood::Recipe::from_midi(&std::fs::read("tune.mid")?)?;
    /// println!("{}", budwood::grow(&recipe).pattern());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_midi(bytes: &[u8]) -> Result<Self, RecipeError> {
        let seed = MidiFile::parse(bytes).and_then(|it| it.seed(Settings::DEFAULT.seed_length));
        seed.map(Self::from_seed).map_err(|error| RecipeError(error.to_string()))
    }
}

impl MidiFile {
    /// The seed of the default selection.
    pub fn seed(&self, seed_length: u8) -> Result<Seed, MidiError> {
        Ok(Seed::Played(self.part(Selection::default())?.first_seed(seed_length)?.clip))
    }

    pub fn part(&self, selection: Selection) -> Result<Part<'_>, MidiError> {
        self.part_of(self.chosen_tracks(selection)?, None, selection)
    }

    pub(super) fn metres<'a>(
        tracks: impl Iterator<Item = &'a Track>,
        selection: Selection,
    ) -> Changes<Metre> {
        let own = Changes::new(selection.opening_metre, tracks.flat_map(|track| &track.metres));
        match (selection.metre, &own.0[..]) {
            (None, _) => own,
            // A short first bar is an upbeat, and says where the bar lines are in any metre.
            (Some(metre), &[upbeat, (line, next), ..])
                if line == upbeat.1.bar() && line < next.bar().min(metre.bar()) =>
            {
                Changes(vec![upbeat, (line, metre)])
            }
            (Some(metre), _) => Changes(vec![(Ticks::ZERO, metre)]),
        }
    }

    /// `channels` stand in for those that `selection` would choose.
    pub(super) fn part_of<'a>(
        &'a self,
        tracks: Vec<(usize, &'a Track)>,
        channels: Option<[bool; 16]>,
        selection: Selection,
    ) -> Result<Part<'a>, MidiError> {
        let timing_tracks = || {
            let sets_timing = |number| !self.independent || number == tracks[0].0;
            self.numbered().filter(move |&(number, _)| sets_timing(number)).map(|(_, track)| track)
        };
        let tempos =
            Changes::new(Tempo::default(), timing_tracks().flat_map(|track| &track.tempos));
        let metres = Self::metres(timing_tracks(), selection);
        let all_notes = || tracks.iter().flat_map(|(_, track)| track.notes.iter().copied());
        let mut used = [false; 16];
        all_notes().for_each(|note| used[note.channel.index()] = true);
        let is_mpe = selection.channel.is_none() && tracks.iter().all(|(_, track)| track.is_mpe());
        let channels = match channels {
            Some(channels) => channels,
            None if is_mpe => used,
            None => chosen_channels(used, self.drums, selection)?,
        };
        let offset = selection.offset;
        let chosen =
            || all_notes().filter(|it| channels[it.channel.index()]).map(|it| shifted(it, offset));

        let from = metres.bar_line(selection.bars_skipped.into());
        let mut moved_out = 0;
        let counting = chosen().inspect(|it| moved_out += usize::from(it.start < -CLOSING));
        let (notes, is_cut) = earliest(counting.filter(|it| it.start >= from - CLOSING));
        if notes.is_empty() {
            let last = chosen().map(|note| note.start).max().unwrap_or(from);
            return Err(if last < -CLOSING {
                MidiError::AllMovedOut
            } else {
                MidiError::NoNotesAfterBar(metres.bar_number(last))
            });
        }
        let is_skipped = |it: &Channel| {
            let is_left_out = used[it.index()] && !channels[it.index()] && self.drums[it.index()];
            is_left_out && selection.channel.is_none()
        };
        let mut keys = Vec::from_iter(timing_tracks().flat_map(|it| it.keys.iter().copied()));
        keys.sort_by_key(|&(at, _)| at);
        Ok(Part {
            notes,
            from,
            metres,
            tempos,
            keys,
            skipped_drums: Channel::all().filter(is_skipped).collect(),
            is_drums: (0..16).all(|it| self.drums[it] || !channels[it]),
            moved_out,
            offset,
            tracks,
            bare_tracks: self
                .tracks
                .iter()
                .filter(|it| it.notes.is_empty() && !self.independent)
                .collect(),
            channels,
            is_cut,
        })
    }

    fn numbered(&self) -> impl Iterator<Item = (usize, &Track)> {
        (1..).zip(&self.tracks)
    }

    /// At least one, and each has notes.
    pub(super) fn chosen_tracks(
        &self,
        selection: Selection,
    ) -> Result<Vec<(usize, &Track)>, MidiError> {
        let mut tracks: Vec<_> = self.numbered().filter(|(_, it)| !it.notes.is_empty()).collect();
        if tracks.is_empty() {
            return Err(match self.warnings.first() {
                Some(warning) => MidiError::NoReadableNotes { warning: warning.clone() },
                None => MidiError::NoNotes,
            });
        }
        let for_chords = selection.chord_track.map(|it| self.find(it, &tracks)).transpose()?;
        if let Some(wanted) = selection.track {
            tracks = self.find(wanted, &tracks)?;
        } else if let Some(for_chords) = for_chords {
            tracks
                .retain(|(number, _)| for_chords.binary_search_by_key(number, |it| it.0).is_err());
            if tracks.is_empty() {
                return Err(MidiError::OnlyChords { tracks: listed(&for_chords) });
            }
        }
        if self.independent {
            let has_channel =
                |track: &Track| track.notes.iter().any(|it| Some(it.channel) == selection.channel);
            let first = tracks.iter().position(|(_, track)| has_channel(track)).unwrap_or(0);
            tracks = vec![tracks[first]];
        }
        Ok(tracks)
    }

    /// Those of `tracks` that have this number or name. There is at least one.
    pub(super) fn find<'a>(
        &self,
        wanted: &str,
        tracks: &[(usize, &'a Track)],
    ) -> Result<Vec<(usize, &'a Track)>, MidiError> {
        // A name such as 808 is a number too, but not that of a track.
        let is_a_track = |&number: &i32| (1..=self.tracks.len() as i32).contains(&number);
        let (number, name) = (parse_integer(wanted).filter(is_a_track), fold(wanted));
        let is_wanted = |&&(its_number, track): &&(usize, &Track)| match number {
            Some(number) => usize::try_from(number) == Ok(its_number),
            None => fold(&track.name) == name,
        };
        let found: Vec<_> = tracks.iter().filter(is_wanted).copied().collect();
        if found.is_empty() {
            let hint = suggestion(wanted, tracks.iter().map(|(_, track)| track.name.as_str()));
            let (wanted, others) = (wanted.to_owned(), listed(tracks));
            return Err(MidiError::EmptyTrack { wanted, others, hint });
        }
        Ok(found)
    }
}

/// A first note that the offset leaves a little early is still the downbeat.
fn shifted(note: PlayedNote, offset: Ticks) -> PlayedNote {
    let start = note.start + offset;
    PlayedNote { start: if start >= -EARLIEST { start.max(-CLOSING) } else { start }, ..note }
}

/// The first [`MAX_NOTES`] in order, and whether there were more. It never holds many more.
fn earliest(notes: impl Iterator<Item = PlayedNote>) -> (Vec<PlayedNote>, bool) {
    const ROOM: usize = 1 << 20;
    let (mut kept, mut first_left_out) = (Vec::new(), None::<PlayedNote>);
    for note in notes {
        if first_left_out.is_none_or(|it| note.start <= it.start && note < it) {
            kept.push(note);
        }
        if kept.len() == ROOM {
            first_left_out = Some(*kept.select_nth_unstable(MAX_NOTES).1);
            kept.truncate(MAX_NOTES);
        }
    }
    let is_cut = first_left_out.is_some() || kept.len() > MAX_NOTES;
    kept.sort_unstable();
    kept.truncate(MAX_NOTES);
    (kept, is_cut)
}

fn chosen_channels(
    used: [bool; 16],
    drums: [bool; 16],
    selection: Selection,
) -> Result<[bool; 16], MidiError> {
    let only = |channel: Channel| std::array::from_fn(|index| index == channel.index());
    let [kits, pitched] =
        [true, false].map(|is_a_kit| std::array::from_fn(|it| used[it] && drums[it] == is_a_kit));
    match selection.channel {
        Some(channel) if used[channel.index()] => Ok(only(channel)),
        Some(channel) => {
            let others = Channel::all().filter(|other| used[other.index()]);
            Err(MidiError::EmptyChannel { wanted: channel, others: others.collect() })
        }
        None if used == kits || (used != pitched && selection.prefers_drums) => Ok(kits),
        None => Ok(pitched),
    }
}

/// `track 2 "Flute"`, or `tracks 2 "Flute", 3`.
pub(super) fn listed(tracks: &[(usize, &Track)]) -> String {
    const MOST_LISTED: usize = 16;
    let label = |&(number, track): &(usize, &Track)| match track.name.as_str() {
        "" => number.to_string(),
        name => format!("{number} \"{name}\""),
    };
    let mut labels: Vec<_> = tracks.iter().take(MOST_LISTED).map(label).collect();
    if tracks.len() > MOST_LISTED {
        labels.push(format!("and {}", counted(tracks.len() - MOST_LISTED, "other")));
    }
    format!("track{} {}", if tracks.len() == 1 { "" } else { "s" }, labels.join(", "))
}

impl Part<'_> {
    pub fn first_seed(&self, seed_length: u8) -> Result<CapturedSeed, MidiError> {
        let notes = &self.notes[..self.notes.len().min(MAX_NOTES_FOR_A_SEED)];
        let (pedal, moves) = (self.pedal(), self.moves());
        let seed = |metres| {
            Recording { notes, metres }
                .pedalled(&pedal)
                .with_moves(&moves)
                .first_seed(self.from, seed_length)
        };
        // A change of metre drops the open window. Where that leaves none, the opening metre holds.
        let opening = self.metres.until(self.notes[0].start.max(self.from));
        let taken = seed(&self.metres.0).or_else(|| seed(opening));
        let taken = taken.ok_or(MidiError::NoWholeBar)?;
        Ok(CapturedSeed { clip: self.as_written(taken.clip, taken.window.start), ..taken })
    }

    /// `clip`, which starts at `start`, with what only a file can tell: its key signature, and that
    /// it ends on an earlier bar line than its window.
    pub fn as_written(&self, clip: Clip, start: Ticks) -> Clip {
        let end = self.track_end() + self.offset - start;
        let length = end.round(clip.metre().bar());
        let is_shorter = (end - length).abs() <= ROUNDING && length < clip.length();
        let clip = if is_shorter { clip.ending_at(length) } else { clip };
        clip.signed_as(SignedKey::at(&self.keys, start))
    }

    /// What the plugin remembers once it has played the part, and the rest after it.
    pub fn remembered(&self, settings: &Settings) -> Result<Memory, MidiError> {
        if self.is_cut {
            return Err(MidiError::SongTooLong);
        }
        let (pedal, moves) = (self.pedal(), self.moves());
        let recording = Recording { notes: &self.notes, metres: &self.metres.0 };
        let mut memory =
            recording.pedalled(&pedal).with_moves(&moves).followed(self.from, settings.seed_length);
        let last = memory.notes().last().and_then(|it| memory.passage_at(it.start + CLOSING).ok());
        // A window of these Inputs may start on any bar, and looks one bar past its end.
        if let Some(&Passage { span, bars }) = last.filter(|_| settings.input.finds_loops()) {
            let rest = bars.metre.bar() * (i64::from(settings.seed_length) + 1);
            let passage = Passage { span: Span::new(span.end, span.end + rest), bars };
            if memory.notes_of(passage.span).is_empty() {
                memory.remember(&HeardBars {
                    passage,
                    notes: Vec::new(),
                    moves: Vec::new(),
                    is_first: false,
                });
            }
        }
        Ok(memory)
    }

    fn own_and_bare_tracks(&self) -> impl Iterator<Item = &Track> {
        self.tracks.iter().map(|&(_, track)| track).chain(self.bare_tracks.iter().copied())
    }

    /// Whether a controller on `channel` is for these notes. In MPE one may be for all channels.
    fn is_controlled_on(&self, channel: Channel) -> bool {
        self.channels[channel.index()] || self.tracks.iter().all(|(_, track)| track.is_mpe())
    }

    /// Its expression, in order.
    pub fn moves(&self) -> Vec<Move> {
        let is_its: [bool; 16] =
            std::array::from_fn(|it| self.is_controlled_on(Channel::from_index(it)));
        let all = self.own_and_bare_tracks().flat_map(|track| &track.moves);
        let mut moves = Vec::from_iter(
            all.filter(|it| is_its[it.channel.index()]).map(|it| it.moved(self.offset)),
        );
        moves.sort_by_key(|it| it.at);
        moves
    }

    /// Its programs, and its controllers but for expression and the pedal, in order.
    pub fn controls(&self) -> Vec<(Ticks, Channel, Control)> {
        let is_its: [bool; 16] =
            std::array::from_fn(|it| self.is_controlled_on(Channel::from_index(it)));
        let all = self.own_and_bare_tracks().flat_map(|track| &track.controls);
        let mut controls =
            Vec::from_iter(all.filter(|(_, channel, _)| is_its[channel.index()]).copied());
        controls.sort_by_key(|&(at, ..)| at);
        controls
    }

    /// How many SysEx messages, markers and lyrics go with it.
    pub fn annotations(&self) -> usize {
        self.own_and_bare_tracks().map(|track| track.annotations).sum()
    }

    /// The moves of the sustain pedal on the channels that are listened to, in order.
    pub(super) fn pedal(&self) -> Vec<PedalMove> {
        let moves = self.tracks.iter().flat_map(|(_, track)| &track.pedal);
        let heard = moves.filter(|pedal| self.channels[pedal.channel.index()]);
        let mut moves: Vec<_> =
            heard.map(|pedal| PedalMove { at: pedal.at + self.offset, ..*pedal }).collect();
        moves.sort_by_key(|pedal| pedal.at);
        moves
    }

    /// The bar in which the metre changes, if that dropped notes before the seed's `window`.
    pub fn passed_over_until(&self, window: Span) -> Option<i64> {
        let dropped = self.notes[0].start < window.start - EARLIEST;
        dropped.then(|| self.metres.bar_number(self.metres.at(window.start).0))
    }

    pub fn is_drums(&self) -> bool {
        self.is_drums
    }

    /// Where the longest of its tracks ends.
    pub(super) fn track_end(&self) -> Ticks {
        self.tracks.iter().map(|(_, track)| track.end).fold(Ticks::ZERO, Ticks::max)
    }

    /// Where the notes in `span` come from: `track 2 "Flute", bars 1-4`.
    pub fn describe(&self, span: Span) -> String {
        let heard = Span::new(span.start - Ticks::THIRTY_SECOND, span.end);
        let is_heard = |it: PlayedNote| {
            self.channels[it.channel.index()] && heard.contains(it.start + self.offset)
        };
        let mut tracks = self.tracks.clone();
        tracks.retain(|(_, track)| track.notes.iter().copied().any(is_heard));
        let [first, last] =
            [span.start, span.end - Ticks::ONE].map(|at| self.metres.bar_number(at));
        let bars =
            if first == last { format!("bar {first}") } else { format!("bars {first}-{last}") };
        format!("{}, {bars}", listed(&tracks))
    }
}

/// A value from the song's start, and then each change to it, in order.
#[derive(Debug, Clone)]
pub(crate) struct Changes<T>(Vec<(Ticks, T)>);

impl<T: Copy + PartialEq + 'static> Changes<T> {
    /// Of events on one tick, the last counts.
    fn new<'a>(first: T, events: impl Iterator<Item = &'a (Ticks, T)>) -> Self {
        let mut events: Vec<_> = iter::once((Ticks::ZERO, first)).chain(events.copied()).collect();
        events.sort_by_key(|&(at, _)| at);
        let lasting = events.chunk_by(|a, b| a.0 == b.0).filter_map(|together| together.last());
        let mut changes: Vec<_> = lasting.copied().collect();
        changes.dedup_by_key(|change| change.1);
        Self(changes)
    }

    pub fn all(&self) -> &[(Ticks, T)] {
        &self.0
    }

    /// Never empty.
    fn until(&self, position: Ticks) -> &[(Ticks, T)] {
        &self.0[..self.0.partition_point(|&(at, _)| at <= position).max(1)]
    }

    /// The last change that is not after `position`.
    pub fn at(&self, position: Ticks) -> (Ticks, T) {
        self.0[self.until(position).len() - 1]
    }

    /// The changes after `origin`, timed from it.
    pub fn after(&self, origin: Ticks) -> Vec<(Ticks, T)> {
        self.0[self.until(origin).len()..].iter().map(|&(at, value)| (at - origin, value)).collect()
    }
}

/// A part of a song in one metre.
#[derive(Clone, Copy)]
struct MetreSpan {
    start: Ticks,
    bar: Ticks,
    bars_before: i64,
}

impl Changes<Metre> {
    /// A change of metre starts a new bar.
    fn spans(&self) -> impl Iterator<Item = MetreSpan> {
        let empty = MetreSpan { start: Ticks::ZERO, bar: Ticks::ONE, bars_before: 0 };
        self.0.iter().scan(empty, |last, &(start, metre)| {
            let bars_before = last.bars_before + (start - last.start).ceil(last.bar) / last.bar;
            *last = MetreSpan { start, bar: metre.bar(), bars_before };
            Some(*last)
        })
    }

    /// The start of the bar that has `bars` before it.
    pub fn bar_line(&self, bars: i64) -> Ticks {
        let span = self.spans().take_while(|it| it.bars_before <= bars).last();
        span.map_or(Ticks::ZERO, |it| it.start + it.bar * (bars - it.bars_before))
    }

    /// The bar that holds `position`, as long as its metre makes it.
    pub fn bar_at(&self, position: Ticks) -> Span {
        let (start, metre) = self.at(position);
        Span::tile(start, metre.bar(), position)
    }

    /// From 1.
    pub fn bar_number(&self, position: Ticks) -> i64 {
        let span = self.spans().take_while(|it| it.start <= position).last();
        span.map_or(1, |it| it.bars_before + (position - it.start) / it.bar + 1)
    }
}
