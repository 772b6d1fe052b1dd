//! Notes in a MIDI file, by way of `midly` alone.

use std::path::Path;

use anyhow::{Context, Result, bail};
use midly::{
    Format, Header, MetaMessage, MidiMessage, Smf, Timing, Track, TrackEvent, TrackEventKind,
};

const TICKS_PER_QUARTER: u16 = 960;

/// Times are in quarter notes, and channels count from 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Note {
    pub start: f64,
    pub length: f64,
    pub key: u8,
    pub velocity: u8,
    pub channel: u8,
}

impl Note {
    pub fn new(start: f64, length: f64, key: u8) -> Self {
        Self { start, length, key, velocity: 100, channel: 1 }
    }

    pub fn end(&self) -> f64 {
        self.start + self.length
    }

    pub fn moved(self, by: f64) -> Self {
        Self { start: self.start + by, ..self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Metre(pub u8, pub u8);

impl Metre {
    pub fn bar(self) -> f64 {
        4.0 * f64::from(self.0) / f64::from(self.1)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Clip {
    /// In order of start.
    pub notes: Vec<Note>,
    pub tempo: f64,
    pub metre: Metre,
}

impl Clip {
    pub fn new(notes: Vec<Note>) -> Self {
        Self { notes, tempo: 120.0, metre: Metre(4, 4) }
    }

    /// In quarter notes, up to a bar line.
    pub fn length(&self) -> f64 {
        let end = self.notes.iter().map(Note::end).fold(0.0, f64::max);
        (end / self.metre.bar() - 1e-9).ceil() * self.metre.bar()
    }

    pub fn open(path: &Path) -> Result<Self> {
        let read = || Self::parse(&std::fs::read(path)?);
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    /// Every track, with the tempo and the metre that hold at the first note.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let smf = Smf::parse(bytes)?;
        Self::of_tracks(&smf.tracks, smf.header.timing)
    }

    /// Each track that has notes, with its name.
    pub fn parse_tracks(bytes: &[u8]) -> Result<Vec<(String, Self)>> {
        let (smf, whole) = (Smf::parse(bytes)?, Self::parse(bytes)?);
        let mut tracks = Vec::new();
        for track in smf.tracks {
            let name = track.iter().find_map(|event| match event.kind {
                TrackEventKind::Meta(MetaMessage::TrackName(name)) => Some(name),
                _ => None,
            });
            let name = String::from_utf8_lossy(name.unwrap_or_default()).into_owned();
            let notes = Self::of_tracks(&[track], smf.header.timing)?.notes;
            tracks.extend((!notes.is_empty()).then_some((name, Self { notes, ..whole })));
        }
        Ok(tracks)
    }

    fn of_tracks(tracks: &[Track], timing: Timing) -> Result<Self> {
        let Timing::Metrical(quarter) = timing else { bail!("it is timed in frames") };
        let mut events = Vec::new();
        for track in tracks {
            let mut now = 0;
            for event in track {
                now += u64::from(event.delta.as_int());
                events.push((now as f64 / f64::from(quarter.as_int()), event.kind));
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut clip = Self::new(Vec::new());
        let mut held = Vec::new();
        events.into_iter().for_each(|(at, kind)| clip.take(at, kind, &mut held));
        clip.notes.retain(|note| note.length > 0.0);
        Ok(clip)
    }

    /// `held` has the places of the notes that have not ended.
    fn take(&mut self, at: f64, kind: TrackEventKind, held: &mut Vec<usize>) {
        let is_opening = self.notes.first().is_none_or(|first| at <= first.start);
        match kind {
            TrackEventKind::Meta(MetaMessage::Tempo(micros)) if is_opening => {
                self.tempo = 60e6 / f64::from(micros.as_int());
            }
            TrackEventKind::Meta(MetaMessage::TimeSignature(count, power, ..)) if is_opening => {
                self.metre = Metre(count, 1 << power.min(6));
            }
            TrackEventKind::Midi { channel, message } => {
                let channel = channel.as_int() + 1;
                match message {
                    MidiMessage::NoteOn { key, vel } if vel > 0 => {
                        held.push(self.notes.len());
                        let (key, velocity) = (key.as_int(), vel.as_int());
                        self.notes.push(Note { start: at, length: 0.0, key, velocity, channel });
                    }
                    MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
                        let ends = |note: &Note| key == note.key && channel == note.channel;
                        if let Some(place) = held.iter().position(|&it| ends(&self.notes[it])) {
                            let note = &mut self.notes[held.remove(place)];
                            note.length = at - note.start;
                        }
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        self.save_until(self.length(), path)
    }

    /// With the track's end at `end`, in quarter notes.
    pub fn save_until(&self, end: f64, path: &Path) -> Result<()> {
        write(vec![self.track(end)], path)
    }

    /// Each on a track with its name.
    pub fn save_tracks(tracks: &[(String, Self)], path: &Path) -> Result<()> {
        let tracks = tracks.iter().map(|(name, clip)| {
            let kind = TrackEventKind::Meta(MetaMessage::TrackName(name.as_bytes()));
            [vec![TrackEvent { delta: 0.into(), kind }], clip.track(clip.length())].concat()
        });
        write(tracks.collect(), path)
    }

    fn track(&self, end: f64) -> Track<'static> {
        let ticks = |quarters: f64| (quarters * f64::from(TICKS_PER_QUARTER)).round() as u32;
        let signature = MetaMessage::TimeSignature(self.metre.0, self.metre.1.ilog2() as u8, 24, 8);
        let tempo = MetaMessage::Tempo(((60e6 / self.tempo).round() as u32).into());
        let mut events = Vec::from([signature, tempo].map(|meta| (0, TrackEventKind::Meta(meta))));
        for note in &self.notes {
            let (key, vel, channel) =
                (note.key.into(), note.velocity.into(), (note.channel - 1).into());
            let start = ticks(note.start);
            for (at, message) in [
                (start, MidiMessage::NoteOn { key, vel }),
                (ticks(note.end()).max(start + 1), MidiMessage::NoteOff { key, vel }),
            ] {
                events.push((at, TrackEventKind::Midi { channel, message }));
            }
        }
        // The sort is stable, so a note ends before a later one starts on its tick.
        events.sort_by_key(|&(at, _)| at);
        events.push((ticks(end), TrackEventKind::Meta(MetaMessage::EndOfTrack)));

        let mut now = 0;
        let timed = |(at, kind): (u32, _)| {
            let delta = at.saturating_sub(now);
            now += delta;
            TrackEvent { delta: delta.into(), kind }
        };
        events.into_iter().map(timed).collect()
    }
}

fn write(tracks: Vec<Track>, path: &Path) -> Result<()> {
    let format = if tracks.len() == 1 { Format::SingleTrack } else { Format::Parallel };
    let header = Header::new(format, Timing::Metrical(TICKS_PER_QUARTER.into()));
    Smf { header, tracks }.save(path).with_context(|| format!("cannot write {}", path.display()))
}
