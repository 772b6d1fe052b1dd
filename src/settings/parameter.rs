//! What is known about one parameter, whatever its type.

use super::{Domain, Id, PARAMETERS, SettingError, Settings};
use crate::midi::{Channel, Key};
use crate::text::fold;

/// What happens when the parameter changes.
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
    pub fn named(name: &str) -> Result<&'static Self, SettingError> {
        let folded = fold(name);
        let found = PARAMETERS.iter().find(|parameter| fold(parameter.key) == folded);
        found.ok_or_else(|| SettingError::UnknownParameter { typed: name.to_owned() })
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

    /// The raw value in a new plugin instance, and after a double click.
    pub fn default(&self) -> i32 {
        self.get(&Settings::default())
    }

    pub fn show(&self, settings: &Settings) -> String {
        self.domain.show(self.get(settings))
    }

    /// The raw value of typed text.
    pub fn parse(&self, text: &str) -> Result<i32, SettingError> {
        let bad_value = || SettingError::BadValue { id: self.id, typed: text.to_owned() };
        self.domain.parse(text).ok_or_else(bad_value)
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
