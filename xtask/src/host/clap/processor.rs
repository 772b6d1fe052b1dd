//! A CLAP bundle in `clack-host`: its side on the audio thread.

use std::collections::BTreeMap;

use clack_host::events::event_types::{
    MidiEvent, MidiSysExEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent, NoteOnEvent,
    ParamModEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, Match};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

use super::Host;
use crate::host::{Block, Message, Parameter, Processor, Timed, Transport};

pub struct ClapProcessor {
    /// The plugin is given the left channel alone.
    pub is_mono: bool,
    started: StartedPluginAudioProcessor<Host>,
    ports: AudioPorts,
    input: EventBuffer,
    /// Of each parameter, by id. CLAP's values are steps, where ours are fractions.
    steps: BTreeMap<u32, f64>,
}

impl ClapProcessor {
    pub(super) fn start(stopped: StoppedPluginAudioProcessor<Host>, all: &[Parameter]) -> Self {
        Self {
            is_mono: false,
            started: stopped.start_processing().unwrap(),
            ports: AudioPorts::with_capacity(2, 1),
            input: EventBuffer::new(),
            steps: all.iter().map(|it| (it.id, it.steps.into())).collect(),
        }
    }

    pub(super) fn stop(self) -> StoppedPluginAudioProcessor<Host> {
        self.started.stop_processing()
    }

    fn push(&mut self, (time, message): Timed) {
        let note = |channel: u8, key: u8| Pckn::new(0_u16, channel - 1, key, Match::All);
        let by_id = |id: u32| Pckn::new(Match::All, Match::All, Match::All, id);
        let midi =
            |status: u8, channel: u8, a, b| MidiEvent::new(time, 0, [status | (channel - 1), a, b]);
        match message {
            Message::On { channel, key, velocity } => {
                let level = f64::from(velocity) / 127.0;
                self.input.push(&NoteOnEvent::new(time, note(channel, key), level));
            }
            Message::Off { channel, key } => {
                self.input.push(&NoteOffEvent::new(time, note(channel, key), 0.0));
            }
            Message::OffAnywhere { key } => {
                let note = Pckn::new(0_u16, Match::All, key, Match::All);
                self.input.push(&NoteOffEvent::new(time, note, 0.0));
            }
            Message::TunedOn { .. } => panic!("CLAP cannot send {message:?}"),
            Message::OnWithId { channel, key, id } => {
                let note = Pckn::new(0_u16, channel - 1, key, id);
                self.input.push(&NoteOnEvent::new(time, note, 100.0 / 127.0));
            }
            Message::OffById { id } => self.input.push(&NoteOffEvent::new(time, by_id(id), 0.0)),
            Message::ExpressionById { id, kind, value } => {
                use NoteExpressionType::*;
                // Its `from_raw` does not know every kind.
                let kind = [Volume, Pan, Tuning, Vibrato, Expression, Brightness][kind as usize];
                self.input.push(&NoteExpressionEvent::new(time, by_id(id), kind, value));
            }
            #[allow(unsafe_code, reason = "the event only points to its bytes")]
            Message::SysEx(bytes) => {
                // SAFETY: they are static.
                self.input.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) });
            }
            Message::Modulation { id, steps } => {
                self.input.push(&ParamModEvent::new(
                    time,
                    ClapId::new(id),
                    Pckn::match_all(),
                    steps,
                ));
            }
            Message::Control { channel, controller, value } => {
                self.input.push(&midi(0xb0, channel, controller, value));
            }
            Message::Bend { channel, value } => {
                self.input.push(&midi(0xe0, channel, value as u8 & 0x7f, (value >> 7) as u8));
            }
            Message::Pressure { channel, value } => self.input.push(&midi(0xd0, channel, value, 0)),
            Message::Parameter { id, fraction } => {
                let (target, value) = (Pckn::match_all(), fraction * self.steps[&id]);
                self.input.push(&ParamValueEvent::new(time, ClapId::new(id), target, value));
            }
            Message::Transport(transport) => self.input.push(&transport_event(time, transport)),
            Message::Tuning { channel, key, semitones } => {
                let (note, kind) =
                    (Pckn::new(0_u16, channel - 1, key, Match::All), NoteExpressionType::Tuning);
                self.input.push(&NoteExpressionEvent::new(time, note, kind, semitones));
            }
            Message::Expression { .. } | Message::Gesture { .. } => {
                panic!("only plugins send those")
            }
        }
    }
}

impl Processor for ClapProcessor {
    fn process(&mut self, mut block: Block<'_>) {
        self.input.clear();
        block.input.iter().for_each(|&timed| self.push(timed));
        let count = if self.is_mono { 1 } else { 2 };
        block.audio[count..].iter_mut().for_each(|unused| unused.fill(0.0));
        let channels = AudioPortBufferType::f32_output_only(block.audio.into_iter().take(count));
        let mut audio = self.ports.with_output_buffers([AudioPortBuffer { channels, latency: 0 }]);
        let mut output = Output { sent: block.output, room: block.capacity, steps: &self.steps };
        let status = self.started.process(
            &InputAudioBuffers::empty(),
            &mut audio,
            &self.input.as_input(),
            &mut OutputEvents::from_buffer(&mut output),
            None,
            block.transport.map(|transport| transport_event(0, transport)).as_ref(),
        );
        assert_eq!(status.unwrap(), ProcessStatus::Continue, "the host would put it to sleep");
    }

    fn reset(&mut self) {
        self.started.reset();
    }
}

fn transport_event(time: u32, transport: Transport) -> TransportEvent {
    use TransportFlags as Flags;
    let mut flags = Flags::HAS_TIME_SIGNATURE;
    flags.set(Flags::IS_PLAYING, transport.playing);
    flags.set(Flags::HAS_TEMPO, transport.tempo.is_some());
    flags
        .set(Flags::HAS_BEATS_TIMELINE | Flags::HAS_SECONDS_TIMELINE, transport.position.is_some());
    flags.set(Flags::IS_LOOP_ACTIVE, transport.looped.is_some());
    let (loop_start, loop_end) = transport.looped.unwrap_or_default();
    let tempo = transport.tempo.unwrap_or(120.0);
    TransportEvent {
        header: EventHeader::new_core(time, EventFlags::empty()),
        flags,
        song_pos_beats: BeatTime::from_float(transport.position.unwrap_or(0.0)),
        song_pos_seconds: SecondsTime::from_float(transport.seconds),
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: BeatTime::from_float(loop_start),
        loop_end_beats: BeatTime::from_float(loop_end),
        loop_start_seconds: SecondsTime::from_float(loop_start * 60.0 / tempo),
        loop_end_seconds: SecondsTime::from_float(loop_end * 60.0 / tempo),
        bar_start: BeatTime::from_float(transport.bar_start),
        bar_number: (transport.bar_start / transport.metre.bar()) as i32,
        time_signature_numerator: transport.metre.0.into(),
        time_signature_denominator: transport.metre.1.into(),
    }
}

struct Output<'a> {
    sent: &'a mut Vec<Timed>,
    room: usize,
    steps: &'a BTreeMap<u32, f64>,
}

impl OutputEventBuffer for Output<'_> {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        self.room = self.room.checked_sub(1).ok_or(TryPushError::new())?;
        let message = event.as_core_event().and_then(|event| self.read(event));
        self.sent.extend(message.map(|message| (event.header().time(), message)));
        Ok(())
    }
}

impl Output<'_> {
    fn read(&self, event: CoreEventSpace) -> Option<Message> {
        // A wildcard becomes a key that no checker accepts.
        let note = |note: Pckn| ((note.raw_channel() + 1) as u8, note.raw_key() as u8);
        Some(match event {
            CoreEventSpace::NoteOn(on) => {
                let (channel, key) = note(on.pckn());
                Message::On { channel, key, velocity: (on.velocity() * 127.0).round() as u8 }
            }
            CoreEventSpace::NoteOff(off) => {
                let (channel, key) = note(off.pckn());
                Message::Off { channel, key }
            }
            CoreEventSpace::NoteExpression(it)
                if it.expression_type() == Some(NoteExpressionType::Tuning) =>
            {
                let (channel, key) = note(it.pckn());
                Message::Tuning { channel, key, semitones: it.value() }
            }
            CoreEventSpace::NoteExpression(it) => {
                let ((channel, key), kind) = (note(it.pckn()), it.as_raw().expression_id as u32);
                Message::Expression { channel, key, kind, value: it.value() }
            }
            #[allow(unsafe_code, reason = "the event only points to its bytes")]
            // SAFETY: they hold while the plugin is sending them.
            CoreEventSpace::MidiSysEx(it) => Message::SysEx(unsafe { it.data() }.to_vec().leak()),
            CoreEventSpace::Midi(midi) => {
                let [status, a, b] = midi.data();
                let channel = (status & 0x0f) + 1;
                match status & 0xf0 {
                    0xb0 => Message::Control { channel, controller: a, value: b },
                    0xd0 => Message::Pressure { channel, value: a },
                    0xe0 => Message::Bend { channel, value: u16::from(a) | u16::from(b) << 7 },
                    _ => return None,
                }
            }
            CoreEventSpace::ParamValue(it) => {
                let id = it.param_id()?.get();
                Message::Parameter { id, fraction: it.value() / self.steps.get(&id)? }
            }
            CoreEventSpace::ParamGestureBegin(it) => {
                Message::Gesture { id: it.param_id()?.get(), begins: true }
            }
            CoreEventSpace::ParamGestureEnd(it) => {
                Message::Gesture { id: it.param_id()?.get(), begins: false }
            }
            _ => return None,
        })
    }
}
