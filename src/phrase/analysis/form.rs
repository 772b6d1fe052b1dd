//! The structure pattern of a Shape: what share of the steps each bar gets, how much it is thinned,
//! and how loud it is.

use std::ops::Range;

use super::theme::Theme;
use crate::phrase::recipe::{DrawnBars, Recipe};
use crate::settings::Shape;
use crate::time::{Span, Ticks};

/// One bar of a form.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bar {
    /// Against the other bars'. At 0 the bar stays as it was played.
    pub weight: u32,
    /// In percent.
    pub thin: u8,
    /// From −100 to 100, for Dynamics and for the editor's lane.
    pub level: i8,
}

#[derive(Debug, Clone)]
pub(crate) struct Form {
    /// Never empty.
    pub bars: Vec<Bar>,
    /// The weight of an average bar, as a sum and a count. A Shape may span more than the phrase.
    pub usual_weight: (usize, usize),
    pub bar: Ticks,
    pub bars_in_a_section: usize,
    /// Every bar is alike, and sections take turns as they do in the paper's systems.
    pub is_even: bool,
    /// Each section must have more notes than the one before.
    pub builds: bool,
    /// The bars of AABA's third part.
    pub contrast: Range<usize>,
    /// How many sections after its second part AABA plays that part again.
    reprise: Option<(Range<usize>, usize)>,
}

impl Form {
    /// Of a phrase of `length`, in sections of `period`.
    pub fn new(recipe: &Recipe, theme: &Theme, length: Ticks, period: Ticks) -> Self {
        let bar = theme.metre.bar();
        let shaped = recipe.section().map_or(Span::new(Ticks::ZERO, length), |it| it.span);
        let [own, count, in_section] =
            [length, shaped.length(), period].map(|it| (it.ceil(bar) / bar).max(1) as usize);
        let before = -shaped.start / bar;
        let sections = count.div_ceil(in_section);
        // A shape that needs more sections than there are works on bars.
        let unit = |needed: usize| if sections >= needed { in_section } else { 1 };
        let first_in_song =
            recipe.window.as_ref().map_or(0, |window| window.start.round(bar) / bar) - before;
        let part = (count / unit(4) / 4).max(1) * unit(4);
        let shape = match recipe.settings.shape {
            Shape::Aaba if count < 4 => Shape::Answer,
            shape => shape,
        };
        let shape = if count == 1 && shape != Shape::Drawn { Shape::Even } else { shape };
        let is_a_drop = recipe.builds_to_a_drop();
        let of_bar = |index: usize| match shape {
            Shape::Build if is_a_drop => {
                Bar { weight: 1, thin: 0, level: Bar::level(index, count) }
            }
            Shape::Even => Bar { weight: 1, ..Bar::default() },
            Shape::Rise => Bar::rising(index, count),
            Shape::Fall => Bar::rising(count - 1 - index, count),
            Shape::Arch => Bar::rising(index.min(count - 1 - index), count.div_ceil(2)),
            Shape::Build => Bar::building(index / unit(2), count.div_ceil(unit(2))),
            Shape::Answer if (index / unit(2)).is_multiple_of(2) => Bar::default(),
            Shape::Answer => Bar::answering(index % unit(2), unit(2)),
            Shape::Aaba => Bar::of_aaba(index, part, count),
            Shape::Drawn => Bar::drawn(recipe.material.bars.at(first_in_song + index as i64)),
        };
        let is_aaba = shape == Shape::Aaba && (before, own) == (0, count);
        Self {
            bars: (before..before + own as i64)
                .map(|it| of_bar(it.clamp(0, count as i64 - 1) as usize))
                .collect(),
            usual_weight: ((0..count).map(|it| of_bar(it).weight as usize).sum(), count),
            bar,
            bars_in_a_section: in_section,
            is_even: shape == Shape::Even || is_a_drop,
            builds: shape == Shape::Build && !is_a_drop,
            contrast: if is_aaba { 2 * part..3 * part } else { 0..0 },
            reprise: (is_aaba && sections >= 4)
                .then(|| (part..2 * part - 1, 2 * part / in_section)),
        }
    }

    /// The number of the bar that holds `time` of a section. Pushed notes count for its last bar.
    pub fn bar_at(&self, section: usize, time: Ticks) -> usize {
        let within = ((time / self.bar).max(0) as usize).min(self.bars_in_a_section - 1);
        (section * self.bars_in_a_section + within).min(self.bars.len() - 1)
    }

    /// The section that a bar is in, and its time there.
    pub fn place_of(&self, bar: usize) -> (usize, Span) {
        let start = self.bar * (bar % self.bars_in_a_section) as i64;
        (bar / self.bars_in_a_section, Span::new(start, start + self.bar))
    }

    /// Whether a bar is the last of four, or of all.
    pub fn closes_a_phrase(&self, bar: usize) -> bool {
        bar % 4 == 3 || bar + 1 == self.bars.len()
    }

    /// The later section that takes the same grafts as this bar.
    pub fn reprise_of(&self, bar: usize) -> Option<usize> {
        let (_, later) = self.reprise.as_ref().filter(|(bars, _)| bars.contains(&bar))?;
        Some(self.place_of(bar).0 + later)
    }

    /// The section that `section` plays again, or else itself.
    pub fn model_of(&self, section: usize) -> usize {
        let earlier = self.reprise.as_ref().and_then(|(_, later)| section.checked_sub(*later));
        let is_its_model =
            |&it: &usize| self.reprise_of(it * self.bars_in_a_section) == Some(section);
        earlier.filter(is_its_model).unwrap_or(section)
    }

    /// From −100 to 100, gliding from the middle of one bar to that of the next.
    pub fn level_at(&self, time: Ticks) -> i64 {
        let time = (time - self.bar.scaled(1, 2)).max(Ticks::ZERO);
        let level =
            |index: i64| i64::from(self.bars[(index as usize).min(self.bars.len() - 1)].level);
        let (from, to) = (level(time / self.bar), level(time / self.bar + 1));
        from + (to - from) * (time % self.bar).0 / self.bar.0
    }
}

impl Bar {
    /// Number `index` of `count`, from −100 for the first to 100 for the last.
    fn level(index: usize, count: usize) -> i8 {
        ((200 * index).checked_div(count - 1).unwrap_or(100) as i32 - 100) as i8
    }

    fn rising(index: usize, count: usize) -> Self {
        let weight = ((index + 1) * (index + 1)) as u32;
        Self { weight, thin: 0, level: Self::level(index, count) }
    }

    /// The first quarter is thinned less and less, and the rest grows more and more.
    fn building(index: usize, count: usize) -> Self {
        let (sparse, level) = ((count / 4).max(1), Self::level(index, count));
        match index.checked_sub(sparse) {
            None => Self { weight: 0, thin: (90 * (sparse - index) / (sparse + 1)) as u8, level },
            Some(grown) => Self { weight: ((grown + 1) * (grown + 2) / 2) as u32, thin: 0, level },
        }
    }

    /// An answer starts like its call, and goes its own way at the end.
    fn answering(index: usize, count: usize) -> Self {
        let (weight, level) = match count - index {
            1 => (6, 70),
            2 => (2, 40),
            _ => (1, 25),
        };
        Self { weight, thin: 0, level }
    }

    fn of_aaba(index: usize, part: usize, count: usize) -> Self {
        let (weight, level) = match index / part {
            0 => (0, 0),
            1 => (2, 25),
            2 => (3, 100),
            // It has the second part's grafts, and draws only those of its ending.
            _ if index < count - 1 => (0, 25),
            _ => (4, 50),
        };
        Self { weight, thin: 0, level }
    }

    fn drawn(amount: i8) -> Self {
        let (up, down) = (amount.max(0) as u32, (-amount).max(0) as u8);
        let percent = 100 / DrawnBars::MAX_AMOUNT;
        Self { weight: up * (up + 1) / 2, thin: down * percent as u8, level: amount * percent }
    }
}
