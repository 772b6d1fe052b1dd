//! A VST3 bundle in `vst3-host`. That host always has a position and a tempo, never tells of a loop
//! or a bar's start, and takes any number of events.

use std::path::Path;

use anyhow::Result;
use vst3_host::{
    AudioBuffers, BusDirection, MediaType, MidiChannel, MidiEvent, PluginEvent, PluginEventData,
    ProcessMode, TransportPosition, Vst3Host,
};

use super::{Block, Message, Parameter, Plugin, Processor, Setup, Timed, Transport};

/// The framework's numbers for what VST3 sends as controllers past 127.
const PRESSURE: u8 = 128;
const BEND: u8 = 129;
const TUNING: u32 = 2;

pub struct Vst3 {
    pub(super) plugin: vst3_host::Plugin,
    /// A note expression names its note by id alone, and follows it at once.
    last_struck: (u8, u8),
}

impl Vst3 {
    pub fn load(bundle: &Path) -> Result<Self> {
        let plugin = Vst3Host::builder().build()?.load_plugin(bundle)?;
        Ok(Self { plugin, last_struck: (1, 0) })
    }

    /// Its class id, and then its categories.
    pub fn identity(&self) -> Vec<String> {
        vec![self.plugin.info().uid.clone(), self.plugin.info().category.clone()]
    }

    /// The names of its groups of parameters.
    pub fn groups(&self) -> Vec<String> {
        self.plugin.get_units().unwrap().into_iter().map(|unit| unit.name).collect()
    }

    /// The messages that set each stand-in for a controller to its present value, as Ardour does on
    /// loading, and those that set it to its declared default.
    pub fn stand_in_bursts(&self) -> [Vec<Message>; 2] {
        let all = self.plugin.get_parameters().unwrap();
        let burst = |value: fn(&vst3_host::Parameter) -> f64| {
            let stand_ins = all.iter().filter(|it| it.name.starts_with("MIDI CC "));
            stand_ins.map(|it| Message::Parameter { id: it.id, fraction: value(it) }).collect()
        };
        [burst(|it| it.value), burst(|it| it.default)]
    }

    pub fn stand_in_names(&self) -> Vec<String> {
        let names = self.plugin.get_parameters().unwrap().into_iter().map(|it| it.name);
        names.filter(|it| it.starts_with("MIDI CC ")).collect()
    }

    /// As a host's own slider does.
    pub fn set_outside_a_block(&mut self, id: u32, fraction: f64) -> Result<()> {
        Ok(self.plugin.set_parameter(id, fraction)?)
    }

    /// Before it is activated.
    pub fn switch_audio_off(&mut self) -> Result<()> {
        Ok(self.plugin.set_bus_active(MediaType::Audio, BusDirection::Output, 0, false)?)
    }

    fn locate(&mut self, transport: Transport) -> vst3_host::Result<()> {
        let samples = (transport.seconds * self.plugin.sample_rate()).round() as i64;
        let quarter_notes = transport.position.expect("this host always has a position");
        self.plugin.set_tempo(transport.tempo.expect("this host always has a tempo"))?;
        self.plugin.set_time_signature(transport.metre.0.into(), transport.metre.1.into())?;
        self.plugin.set_playing(transport.playing)?;
        self.plugin.set_transport_position(TransportPosition { samples, quarter_notes })
    }

    fn push(&mut self, (sample, message): Timed) -> vst3_host::Result<()> {
        let (sample_offset, note_id, tuning) = (sample as i32, -1, 0.0);
        let midi = |channel: u8| MidiChannel::from_index(channel - 1).unwrap();
        let event =
            |data| PluginEvent { bus_index: 0, sample_offset, ppq_position: 0.0, flags: 0, data };
        let controller = match message {
            Message::On { channel, key, velocity } => {
                return self.plugin.send_plugin_event(event(PluginEventData::NoteOn {
                    channel: i16::from(channel) - 1,
                    pitch: key.into(),
                    velocity: f32::from(velocity) / 127.0,
                    length: 0,
                    note_id,
                    tuning,
                }));
            }
            Message::Off { channel, key } => {
                let (channel, pitch, velocity) = (i16::from(channel) - 1, key.into(), 0.0);
                let off = PluginEventData::NoteOff { channel, pitch, velocity, note_id, tuning };
                return self.plugin.send_plugin_event(event(off));
            }
            Message::TunedOn { channel, key, cents: tuning } => {
                let (channel, pitch) = (i16::from(channel) - 1, key.into());
                let on = PluginEventData::NoteOn {
                    channel,
                    pitch,
                    velocity: 1.0,
                    length: 0,
                    note_id,
                    tuning,
                };
                return self.plugin.send_plugin_event(event(on));
            }
            Message::OnWithId { channel, key, id } => {
                return self.plugin.send_plugin_event(event(PluginEventData::NoteOn {
                    channel: i16::from(channel) - 1,
                    pitch: key.into(),
                    velocity: 100.0 / 127.0,
                    length: 0,
                    note_id: id as i32,
                    tuning,
                }));
            }
            Message::ExpressionById { id, kind, value } => {
                let (type_id, note_id) = (kind, id as i32);
                let expression = PluginEventData::NoteExpressionValue { type_id, note_id, value };
                return self.plugin.send_plugin_event(event(expression));
            }
            Message::SysEx(bytes) => return self.plugin.send_sysex_at(bytes.into(), sample_offset),
            Message::Parameter { id, fraction } => {
                return self.plugin.set_parameter_at(id, fraction, sample_offset);
            }
            Message::Control { channel, controller, value } => {
                MidiEvent::ControlChange { channel: midi(channel), controller, value }
            }
            Message::Bend { channel, value } => {
                MidiEvent::PitchBend { channel: midi(channel), value }
            }
            Message::Pressure { channel, value } => {
                MidiEvent::ChannelAftertouch { channel: midi(channel), pressure: value }
            }
            _ => panic!("this host cannot send {message:?}"),
        };
        self.plugin.send_midi_event_at(controller, sample_offset)
    }

    fn read(&mut self, data: &PluginEventData) -> Option<Message> {
        Some(match *data {
            PluginEventData::NoteOn { channel, pitch, velocity, .. } => {
                let (channel, key) = (channel as u8 + 1, pitch as u8);
                self.last_struck = (channel, key);
                // Truncated, as Ardour does it.
                Message::On { channel, key, velocity: (velocity * 127.0) as u8 }
            }
            PluginEventData::NoteOff { channel, pitch, .. } => {
                Message::Off { channel: channel as u8 + 1, key: pitch as u8 }
            }
            PluginEventData::NoteExpressionValue { type_id: TUNING, value, .. } => {
                let (channel, key) = self.last_struck;
                Message::Tuning { channel, key, semitones: 240.0 * (value - 0.5) }
            }
            PluginEventData::NoteExpressionValue { type_id, value, .. } => {
                let (channel, key) = self.last_struck;
                Message::Expression { channel, key, kind: type_id, value }
            }
            PluginEventData::Data { ref bytes, .. } => Message::SysEx(bytes.clone().leak()),
            PluginEventData::LegacyMidiCcOut { control_number, channel, value, value2 } => {
                let channel = channel as u8 + 1;
                match control_number {
                    PRESSURE => Message::Pressure { channel, value },
                    BEND => {
                        Message::Bend { channel, value: u16::from(value2) << 7 | u16::from(value) }
                    }
                    controller => Message::Control { channel, controller, value },
                }
            }
            _ => return None,
        })
    }
}

impl Processor for Vst3 {
    fn process(&mut self, block: Block<'_>) {
        self.locate(block.transport.expect("this host always has a transport")).unwrap();
        block.input.iter().for_each(|&timed| self.push(timed).unwrap());
        let mut buffers = AudioBuffers::new(0, 2, block.audio[0].len(), self.plugin.sample_rate());
        self.plugin.process_audio(&mut buffers).unwrap();
        for (channel, rendered) in block.audio.into_iter().zip(&buffers.outputs) {
            channel.copy_from_slice(rendered);
        }
        for event in self.plugin.take_output_events() {
            block.output.extend(self.read(&event.data).map(|it| (event.sample_offset as u32, it)));
        }
    }

    fn reset(&mut self) {
        self.plugin.stop_processing().unwrap();
        self.plugin.start_processing().unwrap();
    }
}

impl Plugin for Vst3 {
    fn activate(&mut self, setup: Setup) {
        let mode = if setup.offline { ProcessMode::Offline } else { ProcessMode::Realtime };
        self.plugin.stop_processing().unwrap();
        self.plugin.reconfigure(setup.sample_rate, setup.largest_block as usize).unwrap();
        self.plugin.set_process_mode(mode).unwrap();
        self.plugin.start_processing().unwrap();
    }

    fn processor(&mut self) -> &mut dyn Processor {
        self
    }

    fn parameters(&mut self) -> Vec<Parameter> {
        let all = self.plugin.get_parameters().unwrap().into_iter();
        let describe = |it: vst3_host::Parameter| Parameter {
            id: it.id,
            steps: it.step_count as u32,
            default: (it.default * f64::from(it.step_count)).round() as u32,
            is_automatable: it.can_automate,
            is_bypass: it.is_bypass,
            name: it.name,
        };
        all.filter(|it| !it.name.starts_with("MIDI CC ")).map(describe).collect()
    }

    fn value(&mut self, parameter: &Parameter) -> u32 {
        (self.plugin.get_parameter(parameter.id).unwrap() * f64::from(parameter.steps)).round()
            as u32
    }

    fn show(&mut self, parameter: &Parameter, value: u32) -> String {
        let fraction = f64::from(value) / f64::from(parameter.steps);
        self.plugin.format_parameter(parameter.id, fraction).unwrap()
    }

    /// This host cannot pass typed text on, so the value is found by how it is shown.
    fn parse(&mut self, parameter: &Parameter, text: &str) -> Option<u32> {
        (0..=parameter.steps).find(|&value| {
            let shown = self.show(parameter, value);
            shown.eq_ignore_ascii_case(text) || shown.split([' ', '%', '×']).next() == Some(text)
        })
    }

    fn save(&mut self) -> Vec<u8> {
        // The host puts a header of its own before it.
        let snapshot = self.plugin.save_state().unwrap();
        let start = snapshot.windows(10).position(|it| it == b"{\"version\"");
        snapshot[start.expect("the state is JSON")..].to_vec()
    }

    fn load(&mut self, state: &[u8]) -> Result<()> {
        Ok(self.plugin.load_state(state)?)
    }
}
