//! A file event by event, so that a song can be given back with only its varied notes changed.

use std::collections::{HashMap, HashSet, VecDeque};

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

use super::markers::chord_named;
use super::track::{MARKER, METRE, TEMPO};
use super::write::{Events, message_of, metre_message};
use super::{MidiError, MidiFile};
use crate::capture::CLOSING;
use crate::expression::{Curve, Move};
use crate::formats::Tempo;
use crate::midi::{Channel, Control, Key};
use crate::score::Sound;
use crate::time::{Metre, Span, Ticks};

const MAX_EVENTS: usize = 4_000_000;

pub(crate) struct Transcript<'a> {
    format: Format,
    /// The ticks to a quarter note of what is written. They hold the file's times exactly, and ours
    /// too where a MIDI file can.
    division: i64,
    tracks: Vec<TrackEvents<'a>>,
}

#[derive(Default)]
struct TrackEvents<'a> {
    events: Vec<Event<'a>>,
    end: Ticks,
}

#[derive(Clone, Copy)]
struct Event<'a> {
    /// As the file's notes are timed.
    at: Ticks,
    /// In the ticks of [`Transcript::division`].
    exactly: i64,
    kind: TrackEventKind<'a>,
}

/// What becomes of a song.
#[derive(Clone, Default)]
pub(crate) struct Rewriting {
    /// By track, from 1.
    pub tracks: HashMap<usize, TrackChanges>,
    /// Leaves out the notes of any other track or channel.
    pub only: Option<Vec<(usize, Channel)>>,
    /// The song starts here.
    pub from: Ticks,
    /// Added to the times of notes and controllers.
    pub offset: Ticks,
    pub tempo: Option<Tempo>,
    pub metres: Vec<(Ticks, Metre)>,
    /// They take the place of the file's own that name chords, or say the same.
    pub markers: Vec<(Ticks, String)>,
}

#[derive(Clone, Default)]
pub(crate) struct TrackChanges {
    /// By start, channel and key.
    pub removed: HashSet<(Ticks, Channel, Key)>,
    pub added: Vec<Sound>,
    /// The channels whose expression gives way to `moves`, and when.
    pub moved: Vec<(Channel, Span)>,
    pub moves: Vec<Move>,
}

impl<'a> Transcript<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, MidiError> {
        let (mut tracks, mut count) = (Vec::<TrackEvents>::new(), 0);
        let file = MidiFile::parse_into(bytes, &mut |track, at, kind| {
            count += 1;
            if count <= MAX_EVENTS {
                tracks.resize_with(tracks.len().max(track + 1), TrackEvents::default);
                tracks[track].events.push(Event { at, exactly: at.0, kind });
            }
        })?;
        if count > MAX_EVENTS {
            return Err(MidiError::SongTooLong);
        }
        let own = file.converter.per_quarter();
        let both = own.map(|own| own / Ticks(own).common_grid(Ticks::QUARTER).0 * Ticks::QUARTER.0);
        let division = both.filter(|&it| it <= i16::MAX.into()).or(own).unwrap_or(Ticks::QUARTER.0);
        tracks.resize_with(file.tracks.len(), TrackEvents::default);
        for (track, read) in tracks.iter_mut().zip(&file.tracks) {
            track.end = read.end;
            for event in &mut track.events {
                event.at = file.converter.converted(event.at);
                event.exactly = own.map_or(event.at.0, |own| event.exactly * (division / own));
            }
        }
        let format = match (file.independent, file.is_one_track) {
            (true, _) => Format::Sequential,
            (false, true) => Format::SingleTrack,
            (false, false) => Format::Parallel,
        };
        Ok(Self { format, division, tracks })
    }

    pub fn write(&self, rewriting: &Rewriting) -> Vec<u8> {
        let unchanged = TrackChanges::default();
        let tracks = (1..).zip(&self.tracks).map(|(number, track)| {
            let changes = rewriting.tracks.get(&number).unwrap_or(&unchanged);
            let time = |at: Ticks| self.exact(at - rewriting.from).max(Ticks::ZERO);
            let mut events = Events::default();
            if number == 1 {
                rewriting.tempo.iter().for_each(|it| {
                    events.meta(Ticks::ZERO, MetaMessage::Tempo(it.micros().into()))
                });
                for &(at, metre) in &rewriting.metres {
                    events.meta(time(at), metre_message(metre));
                }
                for (at, name) in &rewriting.markers {
                    events.meta(time(*at), MetaMessage::Marker(name.as_bytes()));
                }
            }
            self.copy(number, track, rewriting, changes, &mut events);
            for it in &changes.moves {
                message_of(it)
                    .into_iter()
                    .for_each(|message| events.send(time(it.at), it.channel, message));
            }
            for sound in &changes.added {
                let start = time(sound.start);
                events.note(
                    Span::new(start, time(sound.end()).max(start + Ticks::ONE)),
                    sound.channel,
                    sound,
                );
            }
            events.until(self.end_of(track, rewriting.from))
        });
        let header = Header::new(self.format, Timing::Metrical((self.division as u16).into()));
        let mut bytes = Vec::new();
        Smf { header, tracks: tracks.collect() }
            .write_std(&mut bytes)
            .expect("a song is far below MIDI's 4 GiB");
        bytes
    }

    fn exact(&self, time: Ticks) -> Ticks {
        time.scaled(self.division, Ticks::QUARTER.0)
    }

    /// A track that ends with its last event does so exactly.
    fn end_of(&self, track: &TrackEvents, from: Ticks) -> Ticks {
        let last = track.events.last().filter(|it| it.at == track.end);
        let end = last.map_or(self.exact(track.end), |it| Ticks(it.exactly));
        (end - self.exact(from)).max(Ticks::ZERO)
    }

    /// Adds the events that stay, in their order. Those before the start open the song, but for notes.
    fn copy<'e>(
        &self,
        number: usize,
        track: &TrackEvents<'e>,
        rewriting: &Rewriting,
        changes: &TrackChanges,
        to: &mut Events<'e>,
    ) {
        let Rewriting { from, offset, .. } = *rewriting;
        // For each key that is down, whether its notes were kept. The first is the next to end.
        let mut down = HashMap::<_, VecDeque<bool>>::new();
        for &Event { at, exactly, kind } in &track.events {
            let (is_kept, moved_by) = match kind {
                TrackEventKind::Meta(MetaMessage::Unknown(TEMPO, _)) => {
                    (rewriting.tempo.is_none(), Ticks::ZERO)
                }
                TrackEventKind::Meta(MetaMessage::Unknown(METRE, _)) => {
                    (rewriting.metres.is_empty(), Ticks::ZERO)
                }
                TrackEventKind::Meta(MetaMessage::Unknown(MARKER, text))
                    if !rewriting.markers.is_empty() =>
                {
                    let text = String::from_utf8_lossy(text);
                    let is_written = rewriting.markers.binary_search_by_key(&at, |it| it.0).is_ok()
                        && rewriting.markers.contains(&(at, text.to_string()));
                    (chord_named(&text).is_none() && !is_written, Ticks::ZERO)
                }
                TrackEventKind::Midi { channel, message } => {
                    let (channel, at) = (Channel::from_index(channel.as_int().into()), at + offset);
                    let is_kept = match message {
                        MidiMessage::NoteOn { key, vel } if vel > 0 => {
                            let is_chosen = rewriting
                                .only
                                .as_ref()
                                .is_none_or(|it| it.contains(&(number, channel)));
                            let note = (at, channel, Key::clamped(key.as_int().into()));
                            let is_kept = is_chosen
                                && at >= from - CLOSING
                                && !changes.removed.contains(&note);
                            down.entry((channel, key)).or_default().push_back(is_kept);
                            is_kept
                        }
                        MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => down
                            .get_mut(&(channel, key))
                            .and_then(VecDeque::pop_front)
                            .unwrap_or(true),
                        _ => {
                            !is_expression(message)
                                || !changes
                                    .moved
                                    .iter()
                                    .any(|&(its, span)| its == channel && span.contains(at))
                        }
                    };
                    (is_kept, offset)
                }
                _ => (true, Ticks::ZERO),
            };
            if is_kept {
                to.copy((Ticks(exactly) + self.exact(moved_by - from)).max(Ticks::ZERO), kind);
            }
        }
        let mut unended = Vec::from_iter(
            down.into_iter().filter(|(_, notes)| notes.back() == Some(&true)).map(|it| it.0),
        );
        unended.sort_unstable();
        for (channel, key) in unended {
            let (channel, message) =
                ((channel.index() as u8).into(), MidiMessage::NoteOff { key, vel: 64.into() });
            to.copy(
                self.exact(track.end + offset - from).max(Ticks::ZERO),
                TrackEventKind::Midi { channel, message },
            );
        }
    }
}

fn is_expression(message: MidiMessage) -> bool {
    match message {
        MidiMessage::Controller { controller, .. } => {
            Curve::of(Control::Controller(controller.as_int(), 0.0)).is_some()
        }
        MidiMessage::ProgramChange { .. } => false,
        _ => true,
    }
}
