//! How the plugin behaves differently in each format. `entry` has what must be mended before the
//! framework sees it.

use nice_plug::prelude::PluginApi;

use crate::engine::Event;
use crate::midi::{Control, Expression};

/// VST3 has no controllers, so the framework stands a parameter in for each, which rests here. No
/// controller that is played is at exactly one half, since 127 is odd.
pub(super) const STAND_IN_AT_REST: f32 = 0.5;

#[derive(Debug)]
pub(super) enum Quirks {
    Clap,
    Vst3 { is_bent: [bool; 16] },
}

impl Quirks {
    pub fn of(api: PluginApi) -> Self {
        match api {
            PluginApi::Vst3 => Self::Vst3 { is_bent: [false; 16] },
            _ => Self::Clap,
        }
    }

    /// A VST3 host that agrees to a size then tells the window so. A CLAP host need not.
    pub fn confirms_sizes(&self) -> bool {
        matches!(self, Self::Vst3 { .. })
    }

    /// The event as it was played, if it was.
    pub fn incoming(&mut self, event: Event) -> Option<Event> {
        let Self::Vst3 { is_bent } = self else { return Some(event) };
        match event {
            // Some hosts send every stand-in on loading, which would press the pedal and halve the
            // volume.
            Event::Control(_, Control::Controller(_, level) | Control::Pressure(level)) => {
                (level != STAND_IN_AT_REST).then_some(event)
            }
            // That is also the wheel's centre, which counts if the wheel was off it.
            Event::Control(channel, Control::Bend(level)) => {
                let was_bent = is_bent[channel.index()];
                is_bent[channel.index()] = level != STAND_IN_AT_REST;
                (was_bent || level != STAND_IN_AT_REST).then_some(event)
            }
            // The framework crosses these two on the way in, and not on the way out.
            Event::Expression(channel, key, Expression::Intensity, value) => {
                Some(Event::Expression(channel, key, Expression::Brightness, value))
            }
            Event::Expression(channel, key, Expression::Brightness, value) => {
                Some(Event::Expression(channel, key, Expression::Intensity, value))
            }
            _ => Some(event),
        }
    }

    pub fn outgoing(&self, event: Event) -> Event {
        match (self, event) {
            // Ardour truncates velocities, and would record some of them one lower.
            (Self::Vst3 { .. }, Event::NoteOn(channel, key, level)) => {
                Event::NoteOn(channel, key, (level + 0.25 / 127.0).min(1.0))
            }
            _ => event,
        }
    }
}
