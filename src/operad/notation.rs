//! Multi-patterns as text: `0 . 2 + . 1 3`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Atom, Degree, Error, MultiPattern};
use crate::text::{excerpt, is_blank, is_minus};

impl FromStr for MultiPattern {
    type Err = Error;

    /// Takes commas between atoms, any dash as a minus, and the `…` that editors make of three rests.
    fn from_str(text: &str) -> Result<Self, Error> {
        let mut voices = Vec::new();
        let mut voice = Vec::new();
        let mut characters = text.chars().zip(1..).peekable();
        while let Some((character, column)) = characters.next() {
            let fault = |expected, found: String| Error::Notation {
                column,
                expected,
                found: excerpt(&found),
            };
            match character {
                '.' => voice.push(Atom::REST),
                '…' => voice.extend([Atom::REST; 3]),
                '+' => voices.push(std::mem::take(&mut voice)),
                _ if character == ',' || is_blank(character) => {}
                _ if character.is_ascii_digit() || is_minus(character) => {
                    let mut number =
                        String::from(if is_minus(character) { '-' } else { character });
                    while let Some((digit, _)) = characters.next_if(|(c, _)| c.is_ascii_digit()) {
                        number.push(digit);
                    }
                    let degree = Degree::checked(number.parse().ok());
                    voice.push(Atom::beat(
                        degree.map_err(|_| fault("a whole number of at most 18 digits", number))?,
                    ));
                }
                _ => return Err(fault("a degree, '.' or '+'", character.to_string())),
            }
        }
        voices.push(voice);
        Self::from_voices(&voices)
    }
}

impl fmt::Display for MultiPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, voice) in self.voices().enumerate() {
            if index > 0 {
                f.write_str(" + ")?;
            }
            write_voice(f, voice)?;
        }
        Ok(())
    }
}

/// Writes one voice, with `None` as a rest.
pub(crate) fn write_voice(
    out: &mut impl fmt::Write,
    voice: impl Iterator<Item = Option<Degree>>,
) -> fmt::Result {
    for (index, atom) in voice.enumerate() {
        if index > 0 {
            out.write_char(' ')?;
        }
        match atom {
            Some(Degree(degree)) => write!(out, "{degree}")?,
            None => out.write_char('.')?,
        }
    }
    Ok(())
}

impl Serialize for MultiPattern {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for MultiPattern {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
