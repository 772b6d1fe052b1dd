//! A sheet as a MIDI file, 960 ticks to the quarter note. Every track ends where the score does.

use midly::num::{u7, u28};
use midly::{
    Format, Header, MetaMessage, MidiMessage, PitchBend, Smf, Timing, TrackEvent, TrackEventKind,
};

use super::channels::{Allocation, SpareChannels};
use super::markers::markers;
use super::track::LONGEST_STEP_BACK;
use crate::expression::{Curve, Move};
use crate::formats::signature::Signature;
use crate::formats::{Sheet, Tracks};
use crate::midi::{Channel, Control, Expression};
use crate::score::Sound;
use crate::time::{Metre, Span, Ticks};

/// Controllers that set the bend range to two semitones, and then select no parameter.
const BEND_RANGE: [(u8, u8); 6] = [(101, 0), (100, 0), (6, 2), (38, 0), (101, 127), (100, 127)];
const BEND_RANGE_CENTS: i32 = 200;

pub(crate) struct Written {
    pub bytes: Vec<u8>,
    /// Pitches between the keys that found no channel to bend, and play the nearest key.
    pub out_of_tune: usize,
    /// Moves of single notes, other than pressure, for which MIDI has no message.
    pub left_out: usize,
}

/// The order of events on one tick.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum EventOrder {
    Meta,
    NoteOff,
    /// Those of another file, which keep their own order.
    Copied,
    Setup,
    NoteOn,
    OfANote,
}

#[derive(Default)]
pub(super) struct Events<'a>(Vec<(Ticks, EventOrder, TrackEventKind<'a>)>);

/// Format 0 for merged voices. Otherwise format 1, with a first track that has no notes.
pub(crate) fn write(sheet: &Sheet) -> Written {
    let (format, voices) = match sheet.tracks {
        Tracks::Merged => (Format::SingleTrack, Vec::new()),
        Tracks::PerVoice => (Format::Parallel, sheet.voices()),
    };
    let voice_names = voices.iter().map(|voice| format!("Voice {}", voice + 1));
    let names: Vec<_> = [sheet.heading()].into_iter().chain(voice_names).collect();
    let markers = markers_of(sheet);
    let mut tracks: Vec<_> = names.iter().map(|name| Events::named(name)).collect();
    tracks[0].add_what_is_shared(sheet, &markers);
    let left_out = tracks[0].add_controls(sheet);
    let track_of = |voice| voices.binary_search(&voice).map_or(0, |index| index + 1);
    let out_of_tune = add_notes(sheet, &mut tracks, track_of);
    Written { bytes: file(format, tracks, sheet.score.length), out_of_tune, left_out }
}

/// Format 1, with a track for each of `takes` after one for the tempo and the markers of `whole`.
pub(crate) fn write_side_by_side(whole: &Sheet, takes: &[Sheet]) -> Written {
    let names = Vec::from_iter([whole].into_iter().chain(takes).map(Sheet::heading));
    let (markers, mut out_of_tune, mut left_out) = (markers_of(whole), 0, 0);
    let mut tracks: Vec<_> = names.iter().map(|name| Events::named(name)).collect();
    tracks[0].add_what_is_shared(whole, &markers);
    for (take, track) in takes.iter().zip(&mut tracks[1..]) {
        left_out += track.add_controls(take);
        out_of_tune += add_notes(take, std::slice::from_mut(track), |_| 0);
    }
    let length = takes.iter().map(|it| it.score.length).fold(whole.score.length, Ticks::max);
    Written { bytes: file(Format::Parallel, tracks, length), out_of_tune, left_out }
}

fn markers_of(Sheet { score, .. }: &Sheet) -> Vec<(Ticks, String)> {
    markers(&score.chords, &score.sections, Span::new(Ticks::ZERO, score.length))
}

fn file(format: Format, tracks: Vec<Events>, length: Ticks) -> Vec<u8> {
    let header = Header::new(format, Timing::Metrical((Ticks::QUARTER.0 as u16).into()));
    let tracks = tracks.into_iter().map(|events| events.until(length)).collect();
    let mut bytes = Vec::new();
    Smf { header, tracks }.write_std(&mut bytes).expect("a score is far below MIDI's 4 GiB");
    bytes
}

/// Returns how many are out of tune.
fn add_notes(sheet: &Sheet, tracks: &mut [Events], track_of: impl Fn(usize) -> usize) -> usize {
    let mut spares = SpareChannels::unused_by(sheet, &track_of);
    let (mut programs, mut bends, mut out_of_tune) = ([None; 16], [None; 16], 0);
    for sound in sheet.sounds() {
        let (events, start) = (&mut tracks[track_of(sound.voice)], sound.start);
        let channel = match spares.allocate(&sound, track_of(sound.voice)) {
            Allocation::Ready(channel) => channel,
            Allocation::Borrowed(channel) => {
                if bends[channel.index()].replace(sound.pitch.detune).is_none() {
                    events.set_bend_range(start, channel);
                }
                events.bend(start, channel, sound.pitch.detune);
                channel
            }
            Allocation::OutOfTune => {
                out_of_tune += 1;
                sound.channel
            }
        };
        if let Some(&program) = sheet.programs.get(sound.voice) {
            let before = programs[channel.index()].replace(program);
            if before != Some(program) {
                let at = if before.is_none() { Ticks::ZERO } else { start };
                events.send(at, channel, MidiMessage::ProgramChange { program: program.into() });
            }
        }
        events.note(Span::new(start, sound.end()), channel, &sound);
    }
    for (channel, track) in spares.bent() {
        tracks[track].bend(sheet.score.length, channel, 0);
    }
    out_of_tune
}

pub(super) fn metre_message(metre: Metre) -> MetaMessage<'static> {
    const CLOCKS_PER_QUARTER: i64 = 24;
    let click = metre.beat().scaled(CLOCKS_PER_QUARTER, Ticks::QUARTER.0).0 as u8;
    MetaMessage::TimeSignature(metre.count(), metre.unit().ilog2() as u8, click, 8)
}

fn seven_bits(level: f32) -> u7 {
    ((level.clamp(0.0, 1.0) * 127.0).round() as u8).into()
}

fn message_for(control: Control) -> MidiMessage {
    match control {
        Control::Controller(number, level) => {
            MidiMessage::Controller { controller: number.into(), value: seven_bits(level) }
        }
        Control::Bend(level) => {
            MidiMessage::PitchBend { bend: PitchBend(((level * 16_383.0).round() as u16).into()) }
        }
        Control::Pressure(level) => MidiMessage::ChannelAftertouch { vel: seven_bits(level) },
        Control::Program(program) => MidiMessage::ProgramChange { program: program.into() },
    }
}

/// `None` if MIDI has none for it.
pub(super) fn message_of(it: &Move) -> Option<MidiMessage> {
    match it.curve {
        Curve::OfKey(key, Expression::Pressure) => {
            Some(MidiMessage::Aftertouch { key: key.get().into(), vel: seven_bits(it.level.get()) })
        }
        curve => curve.control(it.level).map(message_for),
    }
}

impl<'a> Events<'a> {
    fn named(name: &'a str) -> Self {
        let mut events = Self::default();
        events.meta(Ticks::ZERO, MetaMessage::TrackName(name.as_bytes()));
        events
    }

    fn add_what_is_shared(&mut self, sheet: &Sheet, markers: &'a [(Ticks, String)]) {
        sheet.metres().for_each(|(at, metre)| self.meta(at, metre_message(metre)));
        if let Some(key) = sheet.score.key.as_ref().map(Signature::major_or_minor) {
            self.meta(Ticks::ZERO, MetaMessage::KeySignature(key.sharps() as i8, key.is_minor()));
        }
        for (at, tempo) in sheet.tempos() {
            self.meta(at, MetaMessage::Tempo(tempo.micros().into()));
        }
        markers.iter().for_each(|(at, name)| self.meta(*at, MetaMessage::Marker(name.as_bytes())));
    }

    /// Returns how many moves are left out.
    fn add_controls(&mut self, sheet: &Sheet) -> usize {
        sheet.controls.iter().for_each(|&(at, channel, it)| self.control(at, channel, it));
        let mut left_out = 0;
        for it in &sheet.score.moves {
            match message_of(it) {
                Some(message) => self.send(it.at.max(Ticks::ZERO), it.channel, message),
                None => left_out += 1,
            }
        }
        left_out
    }

    pub fn note(&mut self, span: Span, channel: Channel, sound: &Sound) {
        let (key, vel) = (sound.pitch.key.get().into(), sound.velocity.get().into());
        self.send(span.start, channel, MidiMessage::NoteOn { key, vel });
        self.send(span.end, channel, MidiMessage::NoteOff { key, vel: 64.into() });
    }

    pub fn copy(&mut self, at: Ticks, kind: TrackEventKind<'a>) {
        self.0.push((at, EventOrder::Copied, kind));
    }

    pub fn meta(&mut self, at: Ticks, message: MetaMessage<'a>) {
        self.0.push((at, EventOrder::Meta, TrackEventKind::Meta(message)));
    }

    pub fn send(&mut self, at: Ticks, channel: Channel, message: MidiMessage) {
        let order = match message {
            MidiMessage::NoteOff { .. } => EventOrder::NoteOff,
            MidiMessage::NoteOn { .. } => EventOrder::NoteOn,
            MidiMessage::Aftertouch { .. } => EventOrder::OfANote,
            _ => EventOrder::Setup,
        };
        self.0.push((
            at,
            order,
            TrackEventKind::Midi { channel: (channel.index() as u8).into(), message },
        ));
    }

    fn control(&mut self, at: Ticks, channel: Channel, control: Control) {
        self.send(at, channel, message_for(control));
    }

    fn set_bend_range(&mut self, at: Ticks, channel: Channel) {
        for (controller, value) in BEND_RANGE {
            let (controller, value) = (controller.into(), value.into());
            self.send(at, channel, MidiMessage::Controller { controller, value });
        }
    }

    fn bend(&mut self, at: Ticks, channel: Channel, cents: i8) {
        let bend = PitchBend::from_int((i32::from(cents) * 0x2000 / BEND_RANGE_CENTS) as i16);
        self.send(at, channel, MidiMessage::PitchBend { bend });
    }

    pub fn until(mut self, end: Ticks) -> Vec<TrackEvent<'a>> {
        // A longer one would be read as a negative number.
        let longest_delta = u28::max_value().as_int() - LONGEST_STEP_BACK - 1;
        let longest_wait = Ticks(longest_delta.into());
        self.0.sort_by_key(|&(at, order, _)| (at, order));
        self.meta(end, MetaMessage::EndOfTrack);
        let (mut track, mut now) = (Vec::with_capacity(self.0.len()), Ticks::ZERO);
        for (at, _, kind) in self.0 {
            while at - now > longest_wait {
                let filler = TrackEventKind::Meta(MetaMessage::Text(b""));
                track.push(TrackEvent { delta: longest_delta.into(), kind: filler });
                now += longest_wait;
            }
            track.push(TrackEvent { delta: ((at - now).0.max(0) as u32).into(), kind });
            now = now.max(at);
        }
        track
    }
}
