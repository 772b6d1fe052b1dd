//! A MIDI file's wrapping, header and chunks, and its way of counting time.

use std::io::Read;
use std::path::Path;

use midly::TrackEventKind;

use super::error::MidiError;
use super::kits::drum_channels;
use super::track::{Cursor, Track, TrackReader};
use super::warnings::Warnings;
use crate::formats::files::{AccessError, MIB, read_stream, read_within};
use crate::formats::{FileError, Tempo};
use crate::text::counted;
use crate::time::{Metre, Ticks};

const MAX_BYTES: usize = 32 * MIB;
/// As many as a header can announce.
const MAX_TRACKS: usize = u16::MAX as usize;
/// Six days at 120 bpm.
const LATEST: Ticks = Ticks(Ticks::QUARTER.0 * 1_000_000);
const TRACK: &[u8; 4] = b"MTrk";

#[derive(Debug, Clone)]
pub(crate) struct MidiFile {
    pub tracks: Vec<Track>,
    /// Format 2: each track is a piece of its own.
    pub independent: bool,
    /// Format 0, in which only channels tell the parts apart.
    pub(super) is_one_track: bool,
    /// For each channel, whether it plays a kit.
    pub(super) drums: [bool; 16],
    pub(super) converter: TickConverter,
    /// All that was damaged, guessed or left out.
    pub warnings: Vec<String>,
    /// The file's only metre, if that is no real one. The tracks are then left with none.
    placeholder_metre: Option<Metre>,
}

impl MidiFile {
    pub fn open(path: &Path) -> Result<Self, FileError<MidiError>> {
        let bytes = Self::bytes_at(path).map_err(FileError::convert)?;
        Self::parse(&bytes).map_err(|cause| FileError::new(path, cause))
    }

    pub fn is_named_as_one(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        ["mid", "midi", "kar", "rmi"].iter().any(|it| extension.eq_ignore_ascii_case(it))
    }

    /// Within the limit of a MIDI file, whether or not it is one.
    pub fn bytes_at(path: &Path) -> Result<Vec<u8>, FileError> {
        read_within(path, MAX_BYTES)
    }

    pub fn bytes_from(stream: impl Read) -> Result<Vec<u8>, AccessError> {
        read_stream(stream, 0, MAX_BYTES)
    }

    /// What to tell a user who has not chosen a metre.
    pub fn metre_notice(&self) -> Option<String> {
        let metre = self.placeholder_metre?;
        Some(format!("its only metre is {metre}, which is a placeholder, so it is read in 4/4"))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, MidiError> {
        Self::parse_into(bytes, &mut |_, _, _| {})
    }

    /// `sink` gets each event, with its track from 0 and its time in the file's ticks.
    pub(super) fn parse_into<'a>(
        bytes: &'a [u8],
        sink: &mut dyn FnMut(usize, Ticks, TrackEventKind<'a>),
    ) -> Result<Self, MidiError> {
        if bytes.len() > MAX_BYTES {
            return Err(AccessError::TooLarge { limit: MAX_BYTES }.into());
        }
        let start = header_start(bytes).ok_or(MidiError::NoHeader)?;
        let mut cursor = Cursor { bytes, at: start + 4 };
        let (length, header) = cursor.array().zip(cursor.array()).ok_or(MidiError::ShortHeader)?;
        let [_, format, count_high, count_low, division @ ..]: [u8; 6] = header;
        let division = Division::new(division)?;
        cursor.at =
            cursor.at.saturating_add((u32::from_be_bytes(length) as usize).saturating_sub(6));

        let mut warnings = Warnings::default();
        if format > 2 {
            warnings.add(|| format!("MIDI has no format {format}; it is read as format 1"));
        }
        let announced = u16::from_be_bytes([count_high, count_low]).into();
        let mut tracks = read_tracks(cursor, announced, division, &mut warnings, sink);
        let converter = TickConverter::new(division, &tracks);
        for (track, number) in tracks.iter_mut().zip(1..) {
            converter.convert(track, number, &mut warnings);
        }
        let placeholder_metre = take_placeholder_metre(&mut tracks);
        let warnings = warnings.into_list();
        let is_one_track = tracks.len() == 1;
        Ok(Self {
            drums: drum_channels(&tracks),
            tracks,
            independent: format == 2,
            is_one_track,
            converter,
            warnings,
            placeholder_metre,
        })
    }
}

/// Programs that find beats but no bars write 1/4 or 1/8. Among other metres it is a real short bar.
fn take_placeholder_metre(tracks: &mut [Track]) -> Option<Metre> {
    let metres = || tracks.iter().flat_map(|track| &track.metres).map(|&(_, metre)| metre);
    let is_one_beat = |metre: Metre| metre.count() == 1 && metre.unit() >= 4;
    let placeholder = metres().next().filter(|_| metres().all(is_one_beat))?;
    tracks.iter_mut().for_each(|track| track.metres.clear());
    Some(placeholder)
}

/// Past a RIFF (`.rmi`) or MacBinary wrapper, if there is one.
fn header_start(bytes: &[u8]) -> Option<usize> {
    const MAC_BINARY_HEADER: usize = 128;
    let is_header = |&at: &usize| bytes.get(at..).is_some_and(|rest| rest.starts_with(b"MThd"));
    if !bytes.starts_with(b"RIFF") {
        return [0, MAC_BINARY_HEADER].into_iter().find(is_header);
    }
    let mut cursor = Cursor { bytes, at: 12 };
    loop {
        let (id, length) = (cursor.array()?, u32::from_le_bytes(cursor.array()?) as usize);
        if &id == b"data" {
            return Some(cursor.at).filter(is_header);
        }
        cursor.take(length.saturating_add(length % 2))?;
    }
}

fn read_tracks<'a>(
    mut cursor: Cursor<'a>,
    announced: usize,
    division: Division,
    warnings: &mut Warnings,
    sink: &mut dyn FnMut(usize, Ticks, TrackEventKind<'a>),
) -> Vec<Track> {
    let longest_song = LATEST.quarters() / division.quarters_per_tick(Tempo::default());
    let (mut tracks, mut reader) = (Vec::new(), TrackReader::new(longest_song as u64));
    loop {
        let start = cursor.at;
        let Some((id, length)) = cursor.array().zip(cursor.array()) else { break };
        let end = cursor.at.saturating_add(u32::from_be_bytes(length) as usize);
        if &id == TRACK && tracks.len() == MAX_TRACKS {
            warnings.add(|| format!("tracks past the limit of {MAX_TRACKS} are left out"));
            break;
        } else if &id == TRACK {
            let mut events =
                Cursor { bytes: &cursor.bytes[..end.min(cursor.bytes.len())], ..cursor };
            let index = tracks.len();
            tracks.push(
                reader.read(&mut events, index + 1, warnings, &mut |at, it| sink(index, at, it)),
            );
            // A length that is too great would swallow the next track.
            cursor.at = if events.rest().starts_with(TRACK) { events.at } else { end };
        } else if id.iter().all(|byte| (b' '..=b'~').contains(byte)) && end <= cursor.bytes.len() {
            cursor.at = end;
        } else {
            let rest = &cursor.bytes[start..];
            let Some(skipped) = rest.windows(4).position(|id| id == TRACK) else { break };
            warnings.add(|| format!("byte {start}: skipped {}", counted(skipped, "stray byte")));
            cursor.at = start + skipped;
        }
    }
    if tracks.len() < announced {
        let announced = counted(announced, "track");
        warnings
            .add(|| format!("the header announces {announced}, but the file has {}", tracks.len()));
    }
    tracks
}

/// What the file's ticks are a fraction of.
#[derive(Clone, Copy)]
enum Division {
    PerQuarter(f64),
    /// SMPTE time.
    PerSecond(f64),
}

impl Division {
    fn new(bytes: [u8; 2]) -> Result<Self, MidiError> {
        let frames = |rate: f64| Ok(Self::PerSecond(rate * f64::from(bytes[1])));
        match (bytes[0].cast_signed(), u16::from_be_bytes(bytes)) {
            (0.., ticks @ 1..) => Ok(Self::PerQuarter(ticks.into())),
            (-29, _) if bytes[1] > 0 => frames(30_000.0 / 1001.0),
            (rate @ (-24 | -25 | -30), _) if bytes[1] > 0 => frames((-rate).into()),
            (_, word) => Err(MidiError::BadDivision(word)),
        }
    }

    fn quarters_per_tick(self, tempo: Tempo) -> f64 {
        match self {
            Self::PerQuarter(ticks) => ticks.recip(),
            Self::PerSecond(ticks) => tempo.bpm() / 60.0 / ticks,
        }
    }
}

/// Converts the file's ticks to [`Ticks`]. Only SMPTE time has more than one segment.
#[derive(Debug, Clone)]
pub(super) struct TickConverter(Vec<Segment>);

/// A part of the file in which a tick has one length.
#[derive(Debug, Clone, Copy)]
struct Segment {
    start_tick: i64,
    start_quarters: f64,
    quarters_per_tick: f64,
}

impl TickConverter {
    fn new(division: Division, tracks: &[Track]) -> Self {
        let segment = |start_tick, start_quarters, tempo| Segment {
            start_tick,
            start_quarters,
            quarters_per_tick: division.quarters_per_tick(tempo),
        };
        let mut converter = Self(vec![segment(0, 0.0, Tempo::default())]);
        if let Division::PerSecond(_) = division {
            let mut tempos: Vec<_> = tracks.iter().flat_map(|track| &track.tempos).collect();
            tempos.sort_by_key(|(at, _)| at);
            for &(Ticks(at), tempo) in tempos {
                converter.0.push(segment(at, converter.quarters(at), tempo));
            }
        }
        converter
    }

    /// The file's ticks to a quarter note, if that is one whole number all through.
    pub fn per_quarter(&self) -> Option<i64> {
        let [only] = self.0[..] else { return None };
        let ticks = only.quarters_per_tick.recip();
        ((ticks - ticks.round()).abs() < 1e-6).then_some(ticks.round() as i64)
    }

    pub fn converted(&self, Ticks(tick): Ticks) -> Ticks {
        Ticks((self.quarters(tick) * Ticks::QUARTER.0 as f64).round() as i64).min(LATEST)
    }

    fn quarters(&self, tick: i64) -> f64 {
        let segment = self.0[self.0.partition_point(|it| it.start_tick <= tick) - 1];
        segment.start_quarters + (tick - segment.start_tick) as f64 * segment.quarters_per_tick
    }

    fn convert(&self, track: &mut Track, number: usize, warnings: &mut Warnings) {
        let converted = |tick| self.converted(tick);
        track.moves.iter_mut().for_each(|it| it.at = converted(it.at));
        track.controls.iter_mut().for_each(|(at, ..)| *at = converted(*at));
        track.pedal.iter_mut().for_each(|pedal| pedal.at = converted(pedal.at));
        track.notes.iter_mut().for_each(|note| {
            let (start, end) = (converted(note.start), converted(note.end()));
            (note.start, note.length) = (start, (end - start).max(Ticks::ONE));
        });
        track.tempos.iter_mut().for_each(|(at, _)| *at = converted(*at));
        track.metres.iter_mut().for_each(|(at, _)| *at = converted(*at));
        track.keys.iter_mut().for_each(|(at, _)| *at = converted(*at));
        track.markers.iter_mut().for_each(|it| it.at = converted(it.at));
        track.end = converted(track.end);
        let in_time = track.notes.partition_point(|note| note.start < LATEST);
        if track.notes.drain(in_time..).len() > 0 {
            warnings.add(|| {
                format!("track {number}: notes past the limit of 1 million beats are left out")
            });
        }
    }
}
