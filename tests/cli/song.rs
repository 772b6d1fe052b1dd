//! Small MIDI files, built with `midly`.

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

pub const QUARTER: u32 = 960;

#[derive(Default)]
pub struct Track(Vec<(u32, TrackEventKind<'static>)>);

impl Track {
    pub fn named(name: &'static str) -> Self {
        Self::default().meta(0, MetaMessage::TrackName(name.as_bytes()))
    }

    pub fn meta(mut self, at: u32, message: MetaMessage<'static>) -> Self {
        self.0.push((at, TrackEventKind::Meta(message)));
        self
    }

    pub fn tempo(self, at: u32, bpm: u32) -> Self {
        self.meta(at, MetaMessage::Tempo((60_000_000 / bpm).into()))
    }

    pub fn metre(self, at: u32, count: u8, unit: u8) -> Self {
        self.meta(at, MetaMessage::TimeSignature(count, unit.ilog2() as u8, 24, 8))
    }

    /// `channel` counts from 1.
    pub fn note(mut self, channel: u8, start: u32, length: u32, key: u8) -> Self {
        for (at, velocity) in [(start, 90), (start + length, 0)] {
            let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
            self.0.push((at, TrackEventKind::Midi { channel: (channel - 1).into(), message }));
        }
        self
    }

    pub fn pedal(mut self, at: u32) -> Self {
        let message = MidiMessage::Controller { controller: 64.into(), value: 127.into() };
        self.0.push((at, TrackEventKind::Midi { channel: 0.into(), message }));
        self
    }

    pub fn event(mut self, at: u32, kind: TrackEventKind<'static>) -> Self {
        self.0.push((at, kind));
        self
    }

    /// `channel` counts from 1.
    pub fn message(self, channel: u8, at: u32, message: MidiMessage) -> Self {
        self.event(at, TrackEventKind::Midi { channel: (channel - 1).into(), message })
    }

    /// Quarter notes from the start.
    pub fn melody(self, channel: u8, keys: impl IntoIterator<Item = u8>) -> Self {
        let beats = keys.into_iter().zip(0..);
        beats.fold(self, |track, (key, beat)| track.note(channel, beat * QUARTER, QUARTER, key))
    }
}

pub fn song(tracks: impl IntoIterator<Item = Track>) -> Vec<u8> {
    song_in(Format::Parallel, tracks)
}

pub fn song_in(format: Format, tracks: impl IntoIterator<Item = Track>) -> Vec<u8> {
    let mut smf = Smf::new(Header::new(format, Timing::Metrical((QUARTER as u16).into())));
    for Track(mut events) in tracks {
        events.sort_by_key(|&(at, _)| at);
        let end = events.last().map_or(0, |&(at, _)| at);
        events.push((end, TrackEventKind::Meta(MetaMessage::EndOfTrack)));
        let mut now = 0;
        let event = |(at, kind): (u32, _)| TrackEvent {
            delta: (at - std::mem::replace(&mut now, at)).into(),
            kind,
        };
        smf.tracks.push(events.into_iter().map(event).collect());
    }
    let mut bytes = Vec::new();
    smf.write_std(&mut bytes).unwrap();
    bytes
}

/// One track of these bytes and its end, at 96 ticks to the quarter.
pub fn raw_song(events: &[u8]) -> Vec<u8> {
    let length = (events.len() as u32 + 4).to_be_bytes();
    [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk", &length[..], events, b"\0\xff\x2f\0"].concat()
}

/// Two bars in G major.
pub const TUNE: [u8; 8] = [67, 69, 71, 74, 72, 69, 66, 67];

pub fn tune() -> Vec<u8> {
    song([Track::named("Flute").tempo(0, 100).melody(1, TUNE)])
}
