//! Musical time: ticks, metres and bar lines. Samples belong to the engine's clock alone.

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Rem, Sub, SubAssign};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::text::parse_integer;

/// A position or a duration, 960 to the quarter note.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct Ticks(pub i64);

impl Ticks {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const WHOLE: Self = Self(3840);
    pub const QUARTER: Self = Self(960);
    pub const EIGHTH: Self = Self(480);
    pub const SIXTEENTH: Self = Self(240);
    pub const THIRTY_SECOND: Self = Self(120);
    pub const SIXTY_FOURTH: Self = Self(60);
    /// Later than any song, yet small enough to add and scale without overflow.
    pub const FOREVER: Self = Self(1 << 48);

    pub fn quarters(self) -> f64 {
        self.0 as f64 / Self::QUARTER.0 as f64
    }

    /// The last multiple of `grid` that is not after this.
    pub fn floor(self, grid: Self) -> Self {
        self - self % grid
    }

    /// The first multiple of `grid` that is not before this.
    pub fn ceil(self, grid: Self) -> Self {
        -(-self).floor(grid)
    }

    /// The nearest multiple of `grid`.
    pub fn round(self, grid: Self) -> Self {
        (self + Self(grid.0 / 2)).floor(grid)
    }

    pub fn is_on(self, grid: Self) -> bool {
        self % grid == Self::ZERO
    }

    /// This times `numerator / denominator`, to the nearest tick.
    pub fn scaled(self, numerator: i64, denominator: i64) -> Self {
        Self((self.0 * numerator + denominator / 2).div_euclid(denominator))
    }

    /// Whether this is [`Self::FOREVER`], give or take a song's length.
    pub fn is_endless(self) -> bool {
        self.0 > Self::FOREVER.0 / 2
    }

    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    /// Whether this is a triplet value, which no power of two divides a whole note into.
    pub fn is_triplet(self) -> bool {
        self.0 % 3 != 0
    }

    /// The coarsest grid that holds both.
    pub fn common_grid(self, other: Self) -> Self {
        if other == Self::ZERO { self.abs() } else { other.common_grid(self % other) }
    }
}

impl Add for Ticks {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Ticks {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Ticks {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Ticks {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Neg for Ticks {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Mul<i64> for Ticks {
    type Output = Self;
    fn mul(self, times: i64) -> Self {
        Self(self.0 * times)
    }
}

/// How many whole times one duration fits. It rounds down before the song's start too.
impl Div for Ticks {
    type Output = i64;
    fn div(self, unit: Self) -> i64 {
        self.0.div_euclid(unit.0)
    }
}

/// How far past the grid. It is never negative.
impl Rem for Ticks {
    type Output = Self;
    fn rem(self, grid: Self) -> Self {
        Self(self.0.rem_euclid(grid.0))
    }
}

/// From `start` up to, but not including, `end`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Span {
    pub start: Ticks,
    pub end: Ticks,
}

impl Span {
    pub const ALWAYS: Self = Self { start: Ticks(-Ticks::FOREVER.0), end: Ticks::FOREVER };

    pub fn new(start: Ticks, end: Ticks) -> Self {
        Self { start, end }
    }

    /// Cuts time into spans of `length` from `origin`, and returns the one that holds `position`.
    pub fn tile(origin: Ticks, length: Ticks, position: Ticks) -> Self {
        let start = origin + (position - origin).floor(length);
        Self::new(start, start + length)
    }

    pub fn length(self) -> Ticks {
        self.end - self.start
    }

    pub fn contains(self, position: Ticks) -> bool {
        (self.start..self.end).contains(&position)
    }

    pub fn moved(self, by: Ticks) -> Self {
        Self::new(self.start + by, self.end + by)
    }

    /// From `margin` before `time` to as long after it, both included.
    pub fn around(time: Ticks, margin: Ticks) -> Self {
        Self::new(time - margin, time + margin + Ticks::ONE)
    }

    /// The intersection. It ends before it starts if the two do not meet.
    pub fn within(self, other: Self) -> Self {
        Self::new(self.start.max(other.start), self.end.min(other.end))
    }
}

/// A time signature: 1 to 64 notes of a whole down to a 64th.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Metre {
    count: u8,
    unit: u8,
}

impl Metre {
    pub const COMMON: Self = Self { count: 4, unit: 4 };

    pub fn new(count: i32, unit: i32) -> Option<Self> {
        let valid = (1..=64).contains(&count) && (1..=64).contains(&unit) && unit.count_ones() == 1;
        valid.then_some(Self { count: count as u8, unit: unit as u8 })
    }

    pub fn count(self) -> u8 {
        self.count
    }

    pub fn unit(self) -> u8 {
        self.unit
    }

    /// The value that it counts. A shift is far quicker than a division, and growth asks very often.
    fn note(self) -> Ticks {
        Ticks(Ticks::WHOLE.0 >> self.unit.trailing_zeros())
    }

    pub fn bar(self) -> Ticks {
        self.note() * self.count.into()
    }

    /// The pulse that a foot taps: a dotted quarter in 6/8, and otherwise a quarter.
    pub fn beat(self) -> Ticks {
        let compound = self.unit >= 8 && self.count.is_multiple_of(3);
        if compound { self.note() * 3 } else { Ticks::QUARTER }
    }

    /// The beat that holds `position`, counted from a bar line. A bar's last beat may be short.
    pub fn beat_at(self, position: Ticks) -> Span {
        let bar = Span::tile(Ticks::ZERO, self.bar(), position);
        Span::tile(bar.start, self.beat(), position).within(bar)
    }

    /// Whether a beat starts at `position`, counted from a bar line.
    pub fn is_a_beat(self, position: Ticks) -> bool {
        (position % self.bar()).is_on(self.beat())
    }
}

impl Default for Metre {
    fn default() -> Self {
        Self::COMMON
    }
}

impl fmt::Display for Metre {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.count, self.unit)
    }
}

/// Text that is not a metre.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected a metre such as 3/4: 1 to 64 over 1, 2, 4, 8, 16, 32 or 64")]
pub(crate) struct ParseMetreError;

impl FromStr for Metre {
    type Err = ParseMetreError;

    fn from_str(text: &str) -> Result<Self, ParseMetreError> {
        let parts = text.split_once('/');
        let metre =
            parts.and_then(|(count, unit)| Self::new(parse_integer(count)?, parse_integer(unit)?));
        metre.ok_or(ParseMetreError)
    }
}

impl TryFrom<String> for Metre {
    type Error = ParseMetreError;

    fn try_from(text: String) -> Result<Self, ParseMetreError> {
        text.parse()
    }
}

impl From<Metre> for String {
    fn from(metre: Metre) -> Self {
        metre.to_string()
    }
}

/// Where a song's bar lines fall while its metre holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Bars {
    /// The first bar line at or after the song's start, had the metre always held. It is the same
    /// wherever playing began.
    origin: Ticks,
    pub metre: Metre,
}

impl Bars {
    pub fn through(bar_line: Ticks, metre: Metre) -> Self {
        Self { origin: bar_line % metre.bar(), metre }
    }

    /// The group of `count` bars that holds `position`, counted from the song's start.
    pub fn group_at(self, position: Ticks, count: u8) -> Span {
        let bar = self.metre.bar();
        Span::tile(self.origin % bar, bar * count.into(), position)
    }

    pub fn bar_at(self, position: Ticks) -> Span {
        self.group_at(position, 1)
    }
}
