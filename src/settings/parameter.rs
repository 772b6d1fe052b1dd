//! What is known about one parameter, whatever its type.

use super::{Domain, Id, PARAMETERS, Settings};
use crate::midi::{Channel, Key};
use crate::text::{fold, one_line, suggestion};

/// What a change of the parameter sets in motion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The phrase is grown anew, and takes over at the next Apply boundary.
    Growth,
    /// The same phrase is played another way from the next Apply boundary.
    Voicing,
    /// The seed is taken another way, at once. Presets leave these alone.
    Listening,
    /// It acts at once, and only in the plugin.
    Live,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub id: Id,
    /// Its id in hosts, its flag, and its field in presets.
    pub key: &'static str,
    pub name: &'static str,
    /// One sentence in a musician's words.
    pub help: &'static str,
    pub role: Role,
    pub domain: Domain,
    pub(super) read: fn(&Settings) -> i32,
    pub(super) write: fn(&mut Settings, i32),
}

impl Parameter {
    /// Finds one by its key or name, in any letter case.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        let folded = fold(name);
        PARAMETERS.iter().find(|parameter| fold(parameter.key) == folded).ok_or_else(|| {
            let hint = suggestion(name, PARAMETERS.iter().map(|parameter| parameter.key));
            format!("there is no parameter '{}'{hint}", one_line(name))
        })
    }

    /// The value as the whole number that hosts see.
    pub fn get(&self, settings: &Settings) -> i32 {
        (self.read)(settings)
    }

    /// A value out of range is taken as the nearest in range.
    pub fn set(&self, settings: &mut Settings, raw: i32) {
        let range = self.domain.range();
        (self.write)(settings, raw.clamp(*range.start(), *range.end()));
    }

    pub fn default(&self) -> i32 {
        self.get(&Settings::default())
    }

    pub fn show(&self, settings: &Settings) -> String {
        self.domain.show(self.get(settings))
    }

    /// Reads typed text. The error says what is allowed, and names the likely slip.
    pub fn parse(&self, text: &str) -> Result<i32, String> {
        self.domain.parse(text).ok_or_else(|| {
            let hint = suggestion(text, self.domain.names());
            format!("{} takes {}, not '{}'{hint}", self.name, self.domain.summary(), one_line(text))
        })
    }
}

/// A value that hosts see as a whole number.
pub(crate) trait Raw: Copy {
    fn raw(self) -> i32;
    /// `raw` is within the parameter's range.
    fn from_raw(raw: i32) -> Self;
}

macro_rules! raw {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl Raw for $type {
            fn raw(self) -> i32 {
                i32::from($to(self))
            }

            fn from_raw(raw: i32) -> Self {
                $from(raw)
            }
        }
    )*};
}

raw! {
    bool: bool::from, |raw| raw != 0;
    u8: u8::from, |raw| raw as u8;
    i8: i8::from, |raw| raw as i8;
    u16: u16::from, |raw| raw as u16;
    Key: Key::get, |raw| Key::clamped(i64::from(raw));
    Channel: Channel::get, |raw| Channel::clamped(i64::from(raw));
}
