//! One track's events, paired into notes. Times here are still the file's own ticks.

use midly::{MetaMessage, MidiMessage, PitchBend, TrackEventKind};

use super::markers::{Marker, chord_named};
use super::warnings::Warnings;
use crate::capture::PedalMove;
use crate::expression::{Curve, Level, Move};
use crate::formats::Tempo;
use crate::midi::{Channel, Control, Expression, Key, PlayedNote, Velocity};
use crate::pitch::SignedKey;
use crate::text::{counted, one_line};
use crate::time::{Metre, Ticks};

pub(super) const MAX_NOTES: usize = 1_000_000;
/// The length of a note whose end has not been met.
const UNENDED: Ticks = Ticks(-1);

/// Of tempo, metre and pedal together, in one file.
const MAX_CHANGES: usize = 250_000;
/// Of other controllers, in one file. A song that is given back whole keeps the rest too.
/// More than the chords and sections of the longest chart.
const MAX_MARKERS: usize = 65_536;
const MAX_CONTROLS: usize = 1_000_000;
/// Some programs write a step back in time, as a number that has wrapped round. They are short.
pub(super) const LONGEST_STEP_BACK: u32 = 1 << 16;

// Kinds of meta event.
const TEXT: u8 = 0x01;
const NAME: u8 = 0x03;
const LYRIC: u8 = 0x05;
pub(super) const MARKER: u8 = 0x06;
const END_OF_TRACK: u8 = 0x2f;
pub(super) const TEMPO: u8 = 0x51;
pub(super) const METRE: u8 = 0x58;
const KEY: u8 = 0x59;

/// Each list is in order of time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Track {
    /// On one line. It may be empty.
    pub name: String,
    /// In order of start. Those past the first over [`MAX_NOTES`] are left out.
    pub notes: Vec<PlayedNote>,
    pub tempos: Vec<(Ticks, Tempo)>,
    pub metres: Vec<(Ticks, Metre)>,
    pub keys: Vec<(Ticks, SignedKey)>,
    /// The first few, which set a sound module up.
    pub sysex: Vec<Vec<u8>>,
    pub end: Ticks,
    pub pedal: Vec<PedalMove>,
    pub moves: Vec<Move>,
    /// Those that are neither expression nor the pedal.
    pub controls: Vec<(Ticks, Channel, Control)>,
    pub markers: Vec<Marker>,
    /// How many SysEx messages, markers and lyrics it has.
    pub annotations: usize,
}

/// Takes each event as it is read, with its time in the file's ticks.
pub(super) type Sink<'s, 'a> = &'s mut dyn FnMut(Ticks, TrackEventKind<'a>);

/// Why a track cannot be read to its end. The events before the damage are kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
enum TrackError {
    #[error("it is cut short")]
    CutShort,
    #[error("a number runs on past four bytes, so the rest of the track is left out")]
    LongQuantity,
    #[error("an event has no status, so the rest of the track is left out")]
    NoStatus,
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub bytes: &'a [u8],
    /// It may lie past the end.
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let taken = self.rest().get(..count)?;
        self.at += count;
        Some(taken)
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    fn byte(&mut self) -> Result<u8, TrackError> {
        self.array().map(|[byte]| byte).ok_or(TrackError::CutShort)
    }

    /// A variable-length quantity. It should have up to four bytes, but may hold any 64-bit number.
    fn quantity(&mut self) -> Result<u64, TrackError> {
        let mut value = 0;
        for count in 0..10 {
            let cause = if count < 4 { TrackError::CutShort } else { TrackError::LongQuantity };
            let byte = self.byte().map_err(|_| cause)?;
            value = value << 7 | u64::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(TrackError::LongQuantity)
    }

    /// A quantity, and then as many bytes.
    fn counted_bytes(&mut self) -> Result<&'a [u8], TrackError> {
        let length = usize::try_from(self.quantity()?).ok();
        length.and_then(|length| self.take(length)).ok_or(TrackError::CutShort)
    }
}

/// One key of one channel.
#[derive(Clone, Copy, Default)]
struct KeyState {
    /// The place of its latest note in the track.
    latest: Option<usize>,
    /// Strikes that have had no note-off yet. Where notes overlap, the last note-off ends the latest.
    down: usize,
}

/// It is used again for each track, so that a file of many tracks is read in linear time.
pub(super) struct TrackReader {
    keys: Vec<KeyState>,
    pedals_down: [bool; 16],
    track: Track,
    /// Real files rely on this lasting through meta and system events, though they should not.
    running_status: Option<u8>,
    repairs: Repairs,
    /// No wait between two events can be so long.
    longest_song: u64,
    /// How far the file's own time is behind the track's end, after a step back.
    behind: u64,
    /// Of tempo, metre and pedal, in all tracks so far.
    changes: usize,
    markers: usize,
    controls: usize,
}

/// How many events of each kind had to be repaired.
#[derive(Default)]
struct Repairs {
    unended: usize,
    doubled: usize,
    invalid: usize,
    mistimed: usize,
    surplus: usize,
    unread: usize,
}

impl TrackReader {
    /// `longest_song` is in the file's ticks.
    pub fn new(longest_song: u64) -> Self {
        Self {
            keys: vec![KeyState::default(); 16 * 128],
            pedals_down: [false; 16],
            track: Track::default(),
            running_status: None,
            repairs: Repairs::default(),
            longest_song,
            behind: 0,
            changes: 0,
            markers: 0,
            controls: 0,
        }
    }

    pub fn read<'a>(
        &mut self,
        events: &mut Cursor<'a>,
        number: usize,
        warnings: &mut Warnings,
        sink: Sink<'_, 'a>,
    ) -> Track {
        if let Err(cause) = self.read_events(events, sink) {
            warnings.add(|| format!("track {number}, byte {}: {cause}", events.at));
        }
        let mut track = std::mem::take(&mut self.track);
        let mut repairs = std::mem::take(&mut self.repairs);
        (self.running_status, self.behind, self.pedals_down) = (None, 0, [false; 16]);
        track.notes.shrink_to_fit();
        track.notes.iter_mut().for_each(|note| {
            self.keys[slot(note.channel, note.key)] = KeyState::default();
            if note.length == UNENDED {
                note.length = track.end - note.start;
                repairs.unended += 1;
            }
        });
        for (count, thing, remedy) in [
            (repairs.unended, "note", "with no note-off, ended with the track"),
            (repairs.doubled, "note", "struck twice at once, kept once"),
            (repairs.invalid, "invalid event", "skipped or brought into range"),
            (repairs.mistimed, "event", "with a negative or impossible delta time, repaired"),
            (
                repairs.surplus,
                "change",
                "of tempo, metre or pedal past the limit of 250,000, left out",
            ),
            (repairs.unread, "controller", "past the limit of 1 million, not listened to"),
        ] {
            if count > 0 {
                warnings.add(|| format!("track {number}: {} {remedy}", counted(count, thing)));
            }
        }
        track
    }

    fn read_events<'a>(
        &mut self,
        events: &mut Cursor<'a>,
        sink: Sink<'_, 'a>,
    ) -> Result<(), TrackError> {
        loop {
            self.wait(events.quantity()?);
            match events.byte()? {
                0xff => match self.meta_event(events)? {
                    (END_OF_TRACK, _) => {
                        let rest = events.rest();
                        // Some editors leave an old end in the middle, with the notes going on.
                        if rest.starts_with(b"MTrk") || rest.iter().all(|&byte| byte == 0) {
                            return Ok(());
                        }
                        self.repairs.invalid += 1;
                    }
                    (kind, data) => {
                        self.meta(kind, data);
                        sink(
                            self.track.end,
                            TrackEventKind::Meta(MetaMessage::Unknown(kind, data)),
                        );
                    }
                },
                status @ (0xf0 | 0xf7) => {
                    let kind =
                        if status == 0xf0 { TrackEventKind::SysEx } else { TrackEventKind::Escape };
                    let data = events.counted_bytes()?;
                    sink(self.track.end, kind(data));
                    if data.len() <= 16 && self.track.sysex.len() < 256 {
                        self.track.sysex.push(data.to_vec());
                    }
                    self.track.annotations += 1;
                }
                // System common and real-time messages, which a file should not hold.
                status @ 0xf1..=0xfe => {
                    let data = [(0xf1, 1), (0xf2, 2), (0xf3, 1)].iter().find(|it| it.0 == status);
                    events.take(data.map_or(0, |it| it.1)).ok_or(TrackError::CutShort)?;
                    self.repairs.invalid += 1;
                }
                status @ 0x80.. => {
                    self.running_status = Some(status);
                    sink(self.track.end, self.message(status, events.byte()?, events)?);
                }
                data => {
                    let status = self.running_status.ok_or(TrackError::NoStatus)?;
                    sink(self.track.end, self.message(status, data, events)?);
                }
            }
        }
    }

    /// Time never runs back. A step back is taken from the waits that follow, so that later notes
    /// are where their writer meant them.
    fn wait(&mut self, delta: u64) {
        let wrapped = |bits: u32| (1_u128 << bits).checked_sub(delta.into());
        let is_short = |back: &u128| (1..=LONGEST_STEP_BACK.into()).contains(back);
        if delta >= (1 << 28) - u64::from(LONGEST_STEP_BACK)
            && let Some(back) = [28, 32, 35, 64].into_iter().filter_map(wrapped).find(is_short)
        {
            self.behind += back as u64;
            self.repairs.mistimed += 1;
        } else if delta >= self.longest_song.min(1 << 28) {
            self.repairs.mistimed += 1;
        } else {
            let made_up = self.behind.min(delta);
            self.behind -= made_up;
            self.track.end += Ticks((delta - made_up) as i64);
        }
    }

    /// Its kind and its data. Where its length passes the track's end, its kind may tell the true one.
    fn meta_event<'a>(&mut self, events: &mut Cursor<'a>) -> Result<(u8, &'a [u8]), TrackError> {
        let kind = events.byte()?;
        let data = events.counted_bytes().or_else(|cause| {
            let usual = [(TEMPO, 3), (METRE, 4), (KEY, 2)].into_iter().find(|it| it.0 == kind);
            let data = usual.and_then(|(_, length)| events.take(length)).ok_or(cause)?;
            self.repairs.invalid += 1;
            Ok(data)
        })?;
        Ok((kind, data))
    }

    fn message(
        &mut self,
        status: u8,
        first: u8,
        events: &mut Cursor,
    ) -> Result<TrackEventKind<'static>, TrackError> {
        let second = if matches!(status >> 4, 0xc | 0xd) { 0 } else { events.byte()? };
        self.repairs.invalid += usize::from(first | second > 0x7f);
        let (first, second) = (first.min(0x7f), second.min(0x7f));
        let (channel, key) = (Channel::from_index(status.into()), Key::clamped(first.into()));
        let bend = u16::from(second) << 7 | u16::from(first);
        let level = |value: u8| f32::from(value) / 127.0;
        match (status >> 4, second) {
            (0x9, 1..) => self.strike(channel, key, Velocity::clamped(second.into())),
            (0x8 | 0x9, _) => self.release(channel, key),
            (0xa, _) => self.add_move(
                channel,
                Curve::OfKey(key, Expression::Pressure),
                Level::of(level(second)),
            ),
            (0xb, _) if first == Control::PEDAL => self.move_pedal(channel, second >= 64),
            (0xb, _) => self.control(channel, Control::Controller(first, level(second))),
            (0xc, _) => self.control(channel, Control::Program(first)),
            (0xd, _) => self.control(channel, Control::Pressure(level(first))),
            _ => self.control(channel, Control::Bend(f32::from(bend) / 16_383.0)),
        }
        let (first, second) = (first.into(), second.into());
        let message = match status >> 4 {
            0x8 => MidiMessage::NoteOff { key: first, vel: second },
            0x9 => MidiMessage::NoteOn { key: first, vel: second },
            0xa => MidiMessage::Aftertouch { key: first, vel: second },
            0xb => MidiMessage::Controller { controller: first, value: second },
            0xc => MidiMessage::ProgramChange { program: first },
            0xd => MidiMessage::ChannelAftertouch { vel: first },
            _ => MidiMessage::PitchBend { bend: PitchBend(bend.into()) },
        };
        Ok(TrackEventKind::Midi { channel: (status & 0xf).into(), message })
    }

    fn control(&mut self, channel: Channel, control: Control) {
        if let Some((curve, level)) = Curve::of(control) {
            self.add_move(channel, curve, level);
        } else if self.has_room_for_a_control() {
            self.track.controls.push((self.track.end, channel, control));
        }
    }

    fn add_move(&mut self, channel: Channel, curve: Curve, level: Level) {
        if self.has_room_for_a_control() {
            self.track.moves.push(Move { at: self.track.end, channel, curve, level });
        }
    }

    fn has_room_for_a_control(&mut self) -> bool {
        self.controls += 1;
        self.repairs.unread += usize::from(self.controls > MAX_CONTROLS);
        self.controls <= MAX_CONTROLS
    }

    /// A pedal that is pressed by degrees sends many values, of which only the crossings matter.
    fn move_pedal(&mut self, channel: Channel, is_down: bool) {
        let was_down = &mut self.pedals_down[channel.index()];
        if *was_down == is_down {
            return;
        }
        *was_down = is_down;
        if self.changes == MAX_CHANGES {
            self.repairs.surplus += 1;
        } else {
            self.track.pedal.push(PedalMove { at: self.track.end, channel, is_down });
            self.changes += 1;
        }
    }

    /// As on a synth, a key that is struck again ends the note that it was playing.
    fn strike(&mut self, channel: Channel, key: Key, velocity: Velocity) {
        let (state, now) = (&mut self.keys[slot(channel, key)], self.track.end);
        state.down += 1;
        let is_doubled = |latest: &mut PlayedNote| {
            if latest.start == now {
                latest.velocity = latest.velocity.max(velocity);
            } else if latest.length <= Ticks::ZERO && state.down > 1 {
                latest.length = now - latest.start;
            }
            latest.start == now
        };
        if state.latest.is_some_and(|index| is_doubled(&mut self.track.notes[index])) {
            self.repairs.doubled += 1;
            return;
        }
        state.latest = Some(self.track.notes.len()).filter(|&it| it <= MAX_NOTES);
        if state.latest.is_none() {
            *state = KeyState::default();
            return;
        }
        self.track.notes.push(PlayedNote { start: now, key, length: UNENDED, velocity, channel });
    }

    fn release(&mut self, channel: Channel, key: Key) {
        let state = &mut self.keys[slot(channel, key)];
        if let Some(latest) = state.latest.filter(|_| state.down > 0) {
            state.down -= 1;
            let note = &mut self.track.notes[latest];
            note.length = self.track.end - note.start;
        }
    }

    fn meta(&mut self, kind: u8, data: &[u8]) {
        const LONGEST_NAME: usize = 120;
        let track = &mut self.track;
        match (kind, data) {
            (NAME, _) if track.name.is_empty() => {
                let is_boundary = |&end: &usize| data[end] & 0xc0 != 0x80;
                let end = (LONGEST_NAME * 8..data.len()).take(4).find(is_boundary);
                let data = &data[..end.unwrap_or(data.len().min(LONGEST_NAME * 8 + 4))];
                track.name =
                    one_line(&String::from_utf8_lossy(data)).chars().take(LONGEST_NAME).collect();
            }
            (TEMPO | METRE, _) if self.changes == MAX_CHANGES => self.repairs.surplus += 1,
            (TEMPO, &[a, b, c, ..])
                if let Some(tempo) = Tempo::from_micros(u32::from_be_bytes([0, a, b, c])) =>
            {
                track.tempos.push((track.end, tempo));
                self.changes += 1;
            }
            (METRE, &[count, power @ ..8, ..])
                if let Some(metre) = Metre::new(count.into(), 1 << power) =>
            {
                track.metres.push((track.end, metre));
                self.changes += 1;
            }
            (TEMPO | METRE, _) => self.repairs.invalid += 1,
            (KEY, &[sharps, mode @ ..2, ..]) if self.changes < MAX_CHANGES => {
                let key = SignedKey::new(sharps.cast_signed(), mode == 1);
                track.keys.extend(key.map(|it| (track.end, it)));
                self.changes += 1;
            }
            (LYRIC, _) => track.annotations += 1,
            (TEXT | MARKER, _) => {
                let text =
                    one_line(&String::from_utf8_lossy(&data[..data.len().min(LONGEST_NAME)]));
                // Exports write chords anew.
                track.annotations += usize::from(kind == MARKER && chord_named(&text).is_none());
                if !text.is_empty() && self.markers < MAX_MARKERS {
                    track.markers.push(Marker { at: track.end, text, is_text: kind == TEXT });
                    self.markers += 1;
                }
            }
            _ => {}
        }
    }
}

fn slot(channel: Channel, key: Key) -> usize {
    channel.index() * 128 + key.index()
}
