//! The values that a parameter can take, and how they are shown and typed.

use std::ops::RangeInclusive;

use super::{ChordsFrom, Length, Raw, Rhythm, Root, ScaleChoice};
use crate::midi::Key;
use crate::pitch::NamedScale;
use crate::text::{counted, fold, is_blank, parse_integer};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Domain {
    Number {
        min: i32,
        max: i32,
        unit: Unit,
    },
    Choice(&'static [&'static str]),
    Switch,
    Rhythm,
    Length,
    Root,
    Scale,
    Key,
    /// A key, or Off in the place of key 0.
    KeyOrOff,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    None,
    Percent,
    Times,
    Steps,
    Bars,
    Degrees,
    Semitones,
    Octaves,
}

/// Other names that people type, folded, each with the name that we show.
const SYNONYMS: [(&str, &str); 11] = [
    ("true", "On"),
    ("yes", "On"),
    ("false", "Off"),
    ("no", "Off"),
    ("coloured", "Colored"),
    ("homogeneous", "Colored"),
    ("temporizer", "Temporizator"),
    ("harmonizer", "Harmonizator"),
    ("ionian", "Major"),
    ("aeolian", "Minor"),
    ("naturalminor", "Minor"),
];

impl Unit {
    fn word(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Percent => "%",
            Self::Times => "×",
            Self::Steps => "step",
            Self::Bars => "bar",
            Self::Degrees => "degree",
            Self::Semitones => "semitone",
            Self::Octaves => "octave",
        }
    }

    fn show(self, number: i32) -> String {
        match self {
            Self::None | Self::Percent | Self::Times => format!("{number}{}", self.word()),
            _ => format!(
                "{}{}",
                if number < 0 { "-" } else { "" },
                counted(number.abs(), self.word())
            ),
        }
    }

    /// A number, with this unit after it or not.
    fn parse(self, text: &str) -> Option<i32> {
        let (number, unit) =
            text.split_at(text.trim_end_matches(|c: char| !c.is_ascii_digit()).len());
        let unit = fold(unit).replace('x', "×");
        let fits = self.word().starts_with(unit.strip_suffix('s').unwrap_or(&unit));
        parse_integer(number.strip_suffix(".0").unwrap_or(number)).filter(|_| fits)
    }
}

impl Domain {
    pub fn range(self) -> RangeInclusive<i32> {
        match self {
            Self::Number { min, max, .. } => min..=max,
            Self::Choice(names) => 0..=names.len() as i32 - 1,
            Self::Switch => 0..=1,
            Self::Rhythm => 0..=Rhythm::MAX_RAW,
            Self::Length => 0..=Length::Bars(Length::MAX_BARS).raw(),
            Self::Root => Root::DOMAIN.range(),
            Self::Scale => 0..=(ScaleChoice::UNNAMED.len() + NamedScale::COUNT) as i32 - 1,
            Self::Key | Self::KeyOrOff => 0..=127,
        }
    }

    /// The values that have names, which are raw values 0, 1, 2 and so on.
    pub fn names(self) -> Vec<&'static str> {
        match self {
            Self::Choice(names) => names.to_vec(),
            Self::Switch => vec!["Off", "On"],
            Self::KeyOrOff => vec!["Off"],
            Self::Length => Length::NAMES.to_vec(),
            Self::Root => Root::DOMAIN.names(),
            Self::Scale => ScaleChoice::UNNAMED
                .into_iter()
                .chain(NamedScale::all().map(NamedScale::name))
                .collect(),
            Self::Number { .. } | Self::Rhythm | Self::Key => Vec::new(),
        }
    }

    pub fn show(self, raw: i32) -> String {
        let raw = raw.clamp(*self.range().start(), *self.range().end());
        match self {
            Self::Number { unit, .. } => unit.show(raw),
            Self::Rhythm => Rhythm::from_raw(raw).to_string(),
            Self::Key => Key::from_raw(raw).to_string(),
            Self::KeyOrOff if raw > 0 => Self::Key.show(raw),
            Self::Length if let Length::Bars(bars) = Length::from_raw(raw) => counted(bars, "bar"),
            _ => self.names()[raw as usize].to_owned(),
        }
    }

    pub fn parse(self, text: &str) -> Option<i32> {
        let text = text.trim_matches(is_blank);
        let raw = match self {
            Self::Number { unit, .. } => unit.parse(text),
            Self::Rhythm => Rhythm::parse(text).map(Raw::raw),
            Self::Key => parse_integer(text).or_else(|| parse_key(text)),
            Self::KeyOrOff => self.find(text).or_else(|| Self::Key.parse(text)),
            Self::Switch => self.find(text).or_else(|| parse_integer(text)),
            Self::Length => self.find(text).or_else(|| {
                let bars = u8::try_from(Unit::Bars.parse(text)?).ok()?;
                (bars > 0).then(|| Length::Bars(bars).raw())
            }),
            Self::Root => {
                self.find(text).or_else(|| Some(parse_note_name(text)?.rem_euclid(12) + 1))
            }
            // A note value may have a dot for its D, and may leave out its "1/". A channel may
            // be just its number.
            Self::Choice(_) => {
                let name = text.replace('.', "D");
                ["", "1/", "Channel "].iter().find_map(|start| self.find(&format!("{start}{name}")))
            }
            Self::Scale => self.find(text),
        };
        raw.filter(|raw| self.range().contains(raw))
    }

    fn find(self, text: &str) -> Option<i32> {
        let typed = fold(text);
        let synonym = SYNONYMS.iter().find(|(other, _)| *other == typed);
        let typed = synonym.map_or(typed, |(_, name)| fold(name));
        let names = |name: &&str| {
            // A count such as "4 bars" may be just its number.
            let is_its_count =
                |(count, _): (&str, &str)| count == typed && count.parse::<u8>().is_ok();
            fold(name) == typed || name.split_once(' ').is_some_and(is_its_count)
        };
        self.names().iter().position(names).map(|index| index as i32)
    }

    /// What may be typed, in a few words.
    pub fn summary(self) -> String {
        match self {
            Self::Number { min, max, unit } => format!("{min} to {}", unit.show(max)),
            _ if self == ChordsFrom::DOMAIN => {
                "Off, Below Split, or Channel 1 to Channel 16".into()
            }
            Self::Choice(_) | Self::Switch => {
                let names = self.names();
                let (last, others) = names.split_last().unwrap_or((&"", &[]));
                format!("{} or {last}", others.join(", "))
            }
            Self::Rhythm => format!("a word of up to {} 'x' and '.', or none", Rhythm::MAX_LENGTH),
            Self::Length => format!("Natural, Whole Bars, or 1 to {} bars", Length::MAX_BARS),
            Self::Root => "Auto, or a note from C to B with sharps or flats".into(),
            Self::Scale => {
                format!("Auto, Custom, Drums, or one of {} names such as Dorian", NamedScale::COUNT)
            }
            Self::Key => "a key from 0 to 127, or a note such as C4 (60)".into(),
            Self::KeyOrOff => format!("Off, or {}", Self::Key.summary()),
        }
    }
}

/// Semitones above C: `Cb` is −1.
fn parse_note_name(text: &str) -> Option<i32> {
    let name = fold(text);
    let (letter, accidental) = name.split_at_checked(1)?;
    let natural = "c d ef g a b".find(letter)? as i32;
    match accidental {
        "" => Some(natural),
        "#" | "sharp" => Some(natural + 1),
        "b" | "flat" => Some(natural - 1),
        _ => None,
    }
}

fn parse_key(text: &str) -> Option<i32> {
    let (name, octave) =
        text.split_at(text.find(|c: char| c.is_ascii_digit() || crate::text::is_minus(c))?);
    let octave = parse_integer(octave).filter(|octave| (-1..=9).contains(octave))?;
    Some((octave + 1) * 12 + parse_note_name(name)?)
}
