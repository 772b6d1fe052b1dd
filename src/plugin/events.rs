//! Translates the framework's transport and events. Audio thread.

use nice_plug::midi::{Channel as HostChannel, Key as HostKey, VoiceID};
use nice_plug::prelude::{NoteEvent, ProcessContext};

use super::Budwood;
use super::note_ids::NoteIds;
use super::preview::Preview;
use super::quirks::Quirks;
use super::side_channel::SideChannel;
use super::sysex::{SysEx, SysExStore};
use crate::engine::{Event, Host, Pace, Transport};
use crate::harmony::Chord;
use crate::midi::{Channel, Control, Expression, Key};
use crate::time::Metre;

/// The host, for the length of one block.
pub(super) struct HostBlock<'a, Context> {
    pub context: &'a mut Context,
    pub pace: &'a mut Pace,
    pub preview: &'a mut Preview,
    pub translator: &'a mut Translator,
    pub side_channel: &'a SideChannel,
    pub audio: &'a mut [f32],
}

impl<Context: ProcessContext<Budwood>> Host for HostBlock<'_, Context> {
    fn receive(&mut self) -> Option<(u32, Event)> {
        if let Some(tuning) = self.translator.tuning.take() {
            return Some(tuning);
        }
        loop {
            let received = self.context.next_event()?;
            let sample = received.timing();
            if let Some(event) = self.translator.incoming(received) {
                if let Event::NoteOn(channel, key, _) = event {
                    let tuned =
                        |it| (sample, Event::Expression(channel, key, Expression::Tuning, it));
                    self.translator.tuning =
                        self.side_channel.tuning_of(sample, channel, key).map(tuned);
                }
                return Some((sample, event));
            }
        }
    }

    fn send(&mut self, sample: u32, event: Event) -> bool {
        use nice_plug::context::process::SendEventError::HostBufferFull;
        let outgoing = self.translator.outgoing(sample, event);
        let sent = outgoing.map(|event| self.context.try_send_event(event));
        // With nothing wired to the output there is nothing to try again, and Preview must still play.
        let taken = !matches!(sent, Some(Err((_, HostBufferFull))));
        if taken {
            self.preview.play(sample, event, self.audio);
        }
        taken
    }

    fn wait(&mut self) -> bool {
        self.pace.wait()
    }

    fn accompany(&mut self, sample: u32, chord: Option<Chord>) {
        self.preview.accompany(sample, chord);
    }
}

/// What translating must remember from one event to the next.
pub(super) struct Translator {
    pub quirks: Quirks,
    note_ids: NoteIds,
    sysex: SysExStore,
    /// The last note-on's own, which follows it as an expression.
    tuning: Option<(u32, Event)>,
}

impl Translator {
    pub fn new() -> Self {
        Self {
            quirks: Quirks::Clap,
            note_ids: NoteIds::new(),
            sysex: SysExStore::new(),
            tuning: None,
        }
    }

    pub fn begin_part(
        &mut self,
        host: &nice_plug::prelude::Transport,
        side_channel: &SideChannel,
    ) -> Transport {
        let is_first = side_channel.part_start() == 0;
        if is_first {
            self.sysex.clear();
        }
        // For later parts the framework makes one up, as if the metre had never changed.
        let bar_start =
            if is_first { host.bar_start_pos_beats } else { side_channel.announced_bar_start() };
        let from_samples =
            host.pos_samples.map(|samples| samples as f64 / f64::from(host.sample_rate));
        Transport {
            playing: host.playing,
            position: host.pos_beats,
            seconds: from_samples.or(host.pos_seconds),
            tempo: host.tempo,
            metre: host
                .time_sig_numerator
                .zip(host.time_sig_denominator)
                .and_then(|(count, unit)| Metre::new(count, unit)),
            bar_start,
            looped: host.loop_range_beats,
            is_stale: !is_first && bar_start.is_none(),
        }
    }

    fn incoming(&mut self, event: NoteEvent<SysEx>) -> Option<Event> {
        if let NoteEvent::MidiSysEx { message, .. } = event {
            return self.sysex.keep(message).map(Event::SysEx);
        }
        let id = event.voice_id().and_then(|id| id.id());
        let mut channel =
            event.channel().and_then(|it| Some(Channel::from_index(it.number()?.into())));
        let mut key = key_of(&event);
        let is_struck = matches!(event, NoteEvent::NoteOn { .. });
        if let Some(id) = id.filter(|_| !is_struck && (channel.is_none() || key.is_none())) {
            match self.note_ids.find(id) {
                Some(note) => (channel, key) = (Some(note.0), Some(note.1)),
                // Its note has ended, and it must not be taken for one about every key.
                None if key.is_none() => return None,
                None => {}
            }
        }
        let event = incoming(event, channel, key)?;
        match event {
            Event::NoteOn(channel, key, _) => self.note_ids.begin(id, channel, key),
            Event::NoteOff(..) | Event::KeyOff(..) | Event::AllOff(_) => {
                self.note_ids.end(channel, key);
            }
            _ => {}
        }
        self.quirks.incoming(event)
    }

    fn outgoing(&self, timing: u32, event: Event) -> Option<NoteEvent<SysEx>> {
        match event {
            Event::SysEx(id) => Some(NoteEvent::MidiSysEx { timing, message: self.sysex.get(id)? }),
            _ => outgoing(timing, self.quirks.outgoing(event)),
        }
    }
}

fn key_of(event: &NoteEvent<SysEx>) -> Option<Key> {
    use NoteEvent::*;
    match event {
        NoteOn { key, .. }
        | NoteOff { key, .. }
        | Choke { key, .. }
        | PolyPressure { key, .. }
        | PolyTuning { key, .. }
        | PolyVolume { key, .. }
        | PolyPan { key, .. }
        | PolyVibrato { key, .. }
        | PolyExpression { key, .. }
        | PolyBrightness { key, .. } => Key::try_from(key.number()?).ok(),
        _ => None,
    }
}

/// `channel` and `key` are those of the event's note, or `None` for any.
fn incoming(event: NoteEvent<SysEx>, channel: Option<Channel>, key: Option<Key>) -> Option<Event> {
    let level = |level: f32| if level.is_nan() { 0.0 } else { level.clamp(0.0, 1.0) };
    let control =
        |channel: u8, control| Event::Control(Channel::from_index(channel.into()), control);
    let expression = |expression, value: f32| {
        Some(Event::Expression(channel?, key?, expression, value)).filter(|_| value.is_finite())
    };
    let off = |level| match (channel, key) {
        (Some(channel), Some(key)) => Event::NoteOff(channel, key, level),
        (None, Some(key)) => Event::KeyOff(key, level),
        (_, None) => Event::AllOff(channel),
    };
    Some(match event {
        NoteEvent::NoteOn { velocity, .. } => {
            Event::NoteOn(channel.unwrap_or(Channel::FIRST), key?, level(velocity))
        }
        NoteEvent::NoteOff { velocity, .. } => off(level(velocity)),
        NoteEvent::Choke { .. } => off(0.0),
        NoteEvent::PolyPressure { pressure, .. } => expression(Expression::Pressure, pressure)?,
        NoteEvent::PolyTuning { tuning, .. } => expression(Expression::Tuning, tuning)?,
        NoteEvent::PolyVolume { gain, .. } => expression(Expression::Volume, gain)?,
        NoteEvent::PolyPan { pan, .. } => expression(Expression::Pan, pan)?,
        NoteEvent::PolyVibrato { vibrato, .. } => expression(Expression::Vibrato, vibrato)?,
        NoteEvent::PolyExpression { expression: value, .. } => {
            expression(Expression::Intensity, value)?
        }
        NoteEvent::PolyBrightness { brightness, .. } => {
            expression(Expression::Brightness, brightness)?
        }
        NoteEvent::MidiCC { channel, cc, value, .. } if cc < 128 => {
            control(channel, Control::Controller(cc, level(value)))
        }
        NoteEvent::MidiPitchBend { channel, value, .. } => {
            control(channel, Control::Bend(level(value)))
        }
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            control(channel, Control::Pressure(level(pressure)))
        }
        NoteEvent::MidiProgramChange { channel, program, .. } if program < 128 => {
            control(channel, Control::Program(program))
        }
        _ => return None,
    })
}

fn outgoing(timing: u32, event: Event) -> Option<NoteEvent<SysEx>> {
    // VST3 drops voice ids, so notes go by channel and key in both formats.
    let voice_id = VoiceID::Wildcard;
    let note = |channel: Channel, key: Key| {
        (HostChannel::Number(channel.index() as u8), HostKey::Number(key.get()))
    };
    Some(match event {
        Event::NoteOn(channel, key, velocity) => {
            let (channel, key) = note(channel, key);
            NoteEvent::NoteOn { timing, voice_id, channel, key, velocity }
        }
        Event::NoteOff(channel, key, velocity) => {
            let (channel, key) = note(channel, key);
            NoteEvent::NoteOff { timing, voice_id, channel, key, velocity }
        }
        Event::Expression(channel, key, expression, value) => {
            let (channel, key) = note(channel, key);
            match expression {
                Expression::Pressure => {
                    NoteEvent::PolyPressure { timing, voice_id, channel, key, pressure: value }
                }
                Expression::Tuning => {
                    NoteEvent::PolyTuning { timing, voice_id, channel, key, tuning: value }
                }
                Expression::Volume => {
                    NoteEvent::PolyVolume { timing, voice_id, channel, key, gain: value }
                }
                Expression::Pan => {
                    NoteEvent::PolyPan { timing, voice_id, channel, key, pan: value }
                }
                Expression::Vibrato => {
                    NoteEvent::PolyVibrato { timing, voice_id, channel, key, vibrato: value }
                }
                Expression::Intensity => {
                    NoteEvent::PolyExpression { timing, voice_id, channel, key, expression: value }
                }
                Expression::Brightness => {
                    NoteEvent::PolyBrightness { timing, voice_id, channel, key, brightness: value }
                }
            }
        }
        Event::Control(channel, control) => {
            let channel = channel.index() as u8;
            match control {
                Control::Controller(cc, value) => NoteEvent::MidiCC { timing, channel, cc, value },
                Control::Bend(value) => NoteEvent::MidiPitchBend { timing, channel, value },
                Control::Pressure(pressure) => {
                    NoteEvent::MidiChannelPressure { timing, channel, pressure }
                }
                Control::Program(program) => {
                    NoteEvent::MidiProgramChange { timing, channel, program }
                }
            }
        }
        Event::KeyOff(..) | Event::AllOff(_) | Event::SysEx(_) => return None,
    })
}
