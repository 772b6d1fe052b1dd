//! Translates the framework's transport and events. Audio thread.

use nice_plug::midi::{Channel as HostChannel, Key as HostKey, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi, ProcessContext};

use super::Budwood;
use super::preview::Preview;
use crate::engine::{Event, Expression, Host, Pace, Transport};
use crate::harmony::Chord;
use crate::midi::{Channel, Control, Key};
use crate::time::Metre;

pub(super) fn transport(host: &nice_plug::prelude::Transport) -> Transport {
    let from_samples = host.pos_samples.map(|samples| samples as f64 / f64::from(host.sample_rate));
    Transport {
        playing: host.playing,
        position: host.pos_beats,
        seconds: from_samples.or(host.pos_seconds),
        tempo: host.tempo,
        metre: host
            .time_sig_numerator
            .zip(host.time_sig_denominator)
            .and_then(|(count, unit)| Metre::new(count, unit)),
        bar_start: host.bar_start_pos_beats,
        looped: host.loop_range_beats,
    }
}

/// The host, for the length of one block.
pub(super) struct HostBlock<'a, Context> {
    pub context: &'a mut Context,
    pub pace: &'a mut Pace,
    pub preview: &'a mut Preview,
    pub controller_filter: &'a mut ControllerFilter,
    pub audio: &'a mut [f32],
}

impl<Context: ProcessContext<Budwood>> Host for HostBlock<'_, Context> {
    fn receive(&mut self) -> Option<(u32, Event)> {
        loop {
            let received = self.context.next_event()?;
            let is_played = |event: &Event| {
                self.context.plugin_api() != PluginApi::Vst3
                    || self.controller_filter.is_played(*event)
            };
            if let Some(event) = incoming(received).filter(is_played) {
                return Some((received.timing(), event));
            }
        }
    }

    fn send(&mut self, sample: u32, event: Event) -> bool {
        use nice_plug::context::process::SendEventError::HostBufferFull;
        // Ardour truncates velocities, and would record some of them one lower.
        let nudge = if self.context.plugin_api() == PluginApi::Vst3 { 0.25 / 127.0 } else { 0.0 };
        let sent = outgoing(sample, event, nudge).map(|event| self.context.try_send_event(event));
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

/// VST3 has no controllers, so the framework stands a parameter in for each, with a default of one
/// half. Some hosts send them all on loading, which would press the pedal and halve the volume.
#[derive(Debug, Default)]
pub(super) struct ControllerFilter {
    bent: [bool; 16],
}

impl ControllerFilter {
    /// No controller that is played is at exactly one half, since 127 is odd.
    fn is_played(&mut self, event: Event) -> bool {
        const DEFAULT: f32 = 0.5;
        match event {
            Event::Control(_, Control::Controller(_, level) | Control::Pressure(level)) => {
                level != DEFAULT
            }
            Event::Control(channel, Control::Bend(level)) => {
                // One half is also the wheel's centre, which counts if the wheel was off it.
                let (was_bent, is_bent) = (self.bent[channel.index()], level != DEFAULT);
                self.bent[channel.index()] = is_bent;
                was_bent || is_bent
            }
            _ => true,
        }
    }
}

fn incoming(event: NoteEvent<()>) -> Option<Event> {
    let channel = event
        .channel()
        .and_then(|channel| channel.number())
        .map(|number| Channel::from_index(number.into()));
    let key_of = |key: HostKey| Key::try_from(key.number()?).ok();
    let level = |level: f32| if level.is_nan() { 0.0 } else { level.clamp(0.0, 1.0) };
    let control =
        |channel: u8, control| Event::Control(Channel::from_index(channel.into()), control);
    let expression = |key, expression, value: f32| {
        Some(Event::Expression(channel?, key_of(key)?, expression, value))
            .filter(|_| value.is_finite())
    };
    let off = |key, level| match (channel, key_of(key)) {
        (Some(channel), Some(key)) => Event::NoteOff(channel, key, level),
        (None, Some(key)) => Event::KeyOff(key, level),
        (_, None) => Event::AllOff(channel),
    };
    Some(match event {
        NoteEvent::NoteOn { key, velocity, .. } => {
            Event::NoteOn(channel.unwrap_or(Channel::FIRST), key_of(key)?, level(velocity))
        }
        NoteEvent::NoteOff { key, velocity, .. } => off(key, level(velocity)),
        NoteEvent::Choke { key, .. } => off(key, 0.0),
        NoteEvent::PolyPressure { key, pressure, .. } => {
            expression(key, Expression::Pressure, pressure)?
        }
        NoteEvent::PolyTuning { key, tuning, .. } => expression(key, Expression::Tuning, tuning)?,
        NoteEvent::PolyVolume { key, gain, .. } => expression(key, Expression::Volume, gain)?,
        NoteEvent::PolyPan { key, pan, .. } => expression(key, Expression::Pan, pan)?,
        NoteEvent::PolyVibrato { key, vibrato, .. } => {
            expression(key, Expression::Vibrato, vibrato)?
        }
        NoteEvent::PolyExpression { key, expression: value, .. } => {
            expression(key, Expression::Intensity, value)?
        }
        NoteEvent::PolyBrightness { key, brightness, .. } => {
            expression(key, Expression::Brightness, brightness)?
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

fn outgoing(timing: u32, event: Event, velocity_nudge: f32) -> Option<NoteEvent<()>> {
    // VST3 drops voice ids, so notes go by channel and key in both formats.
    let voice_id = VoiceID::Wildcard;
    let note = |channel: Channel, key: Key| {
        (HostChannel::Number(channel.index() as u8), HostKey::Number(key.get()))
    };
    Some(match event {
        Event::NoteOn(channel, key, level) => {
            let (channel, key) = note(channel, key);
            NoteEvent::NoteOn {
                timing,
                voice_id,
                channel,
                key,
                velocity: (level + velocity_nudge).min(1.0),
            }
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
        Event::KeyOff(..) | Event::AllOff(_) => return None,
    })
}
