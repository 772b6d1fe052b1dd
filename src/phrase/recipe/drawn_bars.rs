//! The amounts that are drawn for Shape = Drawn.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::text::parse_integers;

/// The amounts of Shape = Drawn, one for each bar and repeating. 0 is the plain seed.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct DrawnBars(Vec<i8>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "bars are 1 to {} amounts from -{1} to {1}, such as -2 0 1 3",
    DrawnBars::MAX_BARS,
    DrawnBars::MAX_AMOUNT
)]
pub(crate) struct DrawnBarsError;

impl DrawnBars {
    pub const MAX_BARS: usize = 1024;
    pub const MAX_AMOUNT: i8 = 4;

    pub fn new(amounts: Vec<i8>) -> Result<Self, DrawnBarsError> {
        let is_valid = (1..=Self::MAX_BARS).contains(&amounts.len())
            && amounts.iter().all(|amount| (-Self::MAX_AMOUNT..=Self::MAX_AMOUNT).contains(amount));
        if is_valid { Ok(Self(amounts)) } else { Err(DrawnBarsError) }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// With nothing drawn, every bar grows alike.
    pub fn at(&self, bar: i64) -> i8 {
        let index = bar.checked_rem_euclid(self.0.len() as i64);
        index.map_or(Self::MAX_AMOUNT / 2, |index| self.0[index as usize])
    }
}

impl FromStr for DrawnBars {
    type Err = DrawnBarsError;

    fn from_str(text: &str) -> Result<Self, DrawnBarsError> {
        let small =
            |amounts: Vec<i32>| amounts.into_iter().map(|it| i8::try_from(it).ok()).collect();
        Self::new(parse_integers(&text.replace('|', " ")).and_then(small).ok_or(DrawnBarsError)?)
    }
}

impl fmt::Display for DrawnBars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(i8::to_string)).join(" "))
    }
}

/// Saved text is empty where nothing was drawn.
impl TryFrom<String> for DrawnBars {
    type Error = DrawnBarsError;

    fn try_from(text: String) -> Result<Self, DrawnBarsError> {
        if text.is_empty() { Ok(Self::default()) } else { text.parse() }
    }
}

impl From<DrawnBars> for String {
    fn from(bars: DrawnBars) -> Self {
        bars.to_string()
    }
}
