//! One track's events, paired into notes. Times here are still the file's own ticks.

use super::warnings::Warnings;
use crate::formats::Tempo;
use crate::midi::{Channel, Control, Key, PlayedNote, Velocity};
use crate::text::{counted, decode, one_line};
use crate::time::{Metre, Ticks};

/// The length of a note whose end has not been met.
const UNENDED: Ticks = Ticks(-1);

/// Each list is in order of time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Track {
    /// On one line. It may be empty.
    pub name: String,
    pub notes: Vec<PlayedNote>,
    pub tempos: Vec<(Ticks, Tempo)>,
    pub metres: Vec<(Ticks, Metre)>,
    pub end: Ticks,
    /// For each channel, whether its sustain pedal is ever down.
    pub pedalled: [bool; 16],
}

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

    /// A variable-length quantity.
    fn quantity(&mut self) -> Result<u32, TrackError> {
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            value = value << 7 | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(TrackError::LongQuantity)
    }

    /// A quantity, and then as many bytes.
    fn counted_bytes(&mut self) -> Result<&'a [u8], TrackError> {
        let length = self.quantity()?;
        self.take(length as usize).ok_or(TrackError::CutShort)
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
    track: Track,
    /// Real files rely on this lasting through meta and system events, though they should not.
    running_status: Option<u8>,
    repairs: Repairs,
}

/// How many events of each kind had to be repaired.
#[derive(Default)]
struct Repairs {
    unended: usize,
    doubled: usize,
    invalid: usize,
}

impl TrackReader {
    pub fn new() -> Self {
        let keys = vec![KeyState::default(); 16 * 128];
        Self { keys, track: Track::default(), running_status: None, repairs: Repairs::default() }
    }

    pub fn read(&mut self, events: &mut Cursor, number: usize, warnings: &mut Warnings) -> Track {
        if let Err(cause) = self.read_events(events) {
            warnings.add(|| format!("track {number}, byte {}: {cause}", events.at));
        }
        let mut track = std::mem::take(&mut self.track);
        let mut repairs = std::mem::take(&mut self.repairs);
        self.running_status = None;
        for note in &mut track.notes {
            self.keys[slot(note.channel, note.key)] = KeyState::default();
            if note.length == UNENDED {
                note.length = track.end - note.start;
                repairs.unended += 1;
            }
        }
        for (count, thing, remedy) in [
            (repairs.unended, "note", "with no note-off, ended with the track"),
            (repairs.doubled, "note", "struck twice at once, kept once"),
            (repairs.invalid, "invalid event", "skipped or brought into range"),
        ] {
            if count > 0 {
                warnings.add(|| format!("track {number}: {} {remedy}", counted(count, thing)));
            }
        }
        track
    }

    fn read_events(&mut self, events: &mut Cursor) -> Result<(), TrackError> {
        const END_OF_TRACK: u8 = 0x2f;
        loop {
            self.track.end += Ticks(events.quantity()?.into());
            match events.byte()? {
                0xff => match (events.byte()?, events.counted_bytes()?) {
                    (END_OF_TRACK, _) => {
                        let rest = events.rest();
                        // Some editors leave an old end in the middle, with the notes going on.
                        if rest.starts_with(b"MTrk") || rest.iter().all(|&byte| byte == 0) {
                            return Ok(());
                        }
                        self.repairs.invalid += 1;
                    }
                    (kind, data) => self.meta(kind, data),
                },
                0xf0 | 0xf7 => drop(events.counted_bytes()?),
                // System common and real-time messages, which a file should not hold.
                status @ 0xf1..=0xfe => {
                    let data = [(0xf1, 1), (0xf2, 2), (0xf3, 1)].iter().find(|it| it.0 == status);
                    events.take(data.map_or(0, |it| it.1)).ok_or(TrackError::CutShort)?;
                    self.repairs.invalid += 1;
                }
                status @ 0x80.. => {
                    self.running_status = Some(status);
                    self.message(status, events.byte()?, events)?;
                }
                data => {
                    let status = self.running_status.ok_or(TrackError::NoStatus)?;
                    self.message(status, data, events)?;
                }
            }
        }
    }

    fn message(&mut self, status: u8, first: u8, events: &mut Cursor) -> Result<(), TrackError> {
        let second = if matches!(status >> 4, 0xc | 0xd) { 0 } else { events.byte()? };
        self.repairs.invalid += usize::from(first | second > 0x7f);
        let (channel, key) = (Channel::from_index(status.into()), Key::clamped(first.into()));
        match (status >> 4, second) {
            (0x9, 1..) => self.strike(channel, key, Velocity::clamped(second.into())),
            (0x8 | 0x9, _) => self.release(channel, key),
            (0xb, 64..) if first == Control::PEDAL => self.track.pedalled[channel.index()] = true,
            _ => {}
        }
        Ok(())
    }

    /// As on a synth, a key that is struck again ends the note that it was playing.
    fn strike(&mut self, channel: Channel, key: Key, velocity: Velocity) {
        let (state, now) = (&mut self.keys[slot(channel, key)], self.track.end);
        state.down += 1;
        if let Some(latest) = state.latest.map(|index| &mut self.track.notes[index]) {
            if latest.start == now {
                latest.velocity = latest.velocity.max(velocity);
                self.repairs.doubled += 1;
                return;
            }
            if latest.length <= Ticks::ZERO && state.down > 1 {
                latest.length = now - latest.start;
            }
        }
        state.latest = Some(self.track.notes.len());
        self.track.notes.push(PlayedNote { start: now, key, length: UNENDED, velocity, channel });
    }

    fn release(&mut self, channel: Channel, key: Key) {
        let state = &mut self.keys[slot(channel, key)];
        if let Some(latest) = state.latest.filter(|_| state.down > 0) {
            state.down -= 1;
            self.track.notes[latest].length = self.track.end - self.track.notes[latest].start;
        }
    }

    fn meta(&mut self, kind: u8, data: &[u8]) {
        const NAME: u8 = 0x03;
        const TEMPO: u8 = 0x51;
        const METRE: u8 = 0x58;
        const LONGEST_NAME: usize = 120;
        let track = &mut self.track;
        match (kind, data) {
            (NAME, _) if track.name.is_empty() => {
                track.name = one_line(&decode(data)).chars().take(LONGEST_NAME).collect();
            }
            (TEMPO, &[a, b, c, ..])
                if let Some(tempo) = Tempo::from_micros(u32::from_be_bytes([0, a, b, c])) =>
            {
                track.tempos.push((track.end, tempo));
            }
            (METRE, &[count, power @ ..8, ..])
                if let Some(metre) = Metre::new(count.into(), 1 << power) =>
            {
                track.metres.push((track.end, metre));
            }
            (TEMPO | METRE, _) => self.repairs.invalid += 1,
            _ => {}
        }
    }
}

fn slot(channel: Channel, key: Key) -> usize {
    channel.index() * 128 + key.index()
}
