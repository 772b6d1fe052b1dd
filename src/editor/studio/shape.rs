//! The Shape as an amount for each bar, and drawing other amounts.

use super::Studio;
use crate::phrase::{Bar, DrawnBars, Material};
use crate::settings::{Settings, Shape};

const MOST: f32 = DrawnBars::MAX_AMOUNT as f32;

/// The amounts of every bar, while some are being drawn.
pub(in crate::editor) struct ShapeStroke {
    amounts: Vec<i8>,
    /// Where the shown phrase's first bar is among them.
    first: i64,
    has_begun: bool,
}

impl Studio {
    /// What each bar of the phrase gets, on the scale of Drawn: above 0 it grows, and below it is
    /// thinned. So drawing one bar leaves the others much as they were.
    pub fn bar_amounts(&self) -> Vec<f32> {
        let Some(phrase) = self.phrase() else { return Vec::new() };
        let heaviest = phrase.bars.iter().map(|bar| bar.weight).max().unwrap_or(0);
        let is_even = phrase.bars.iter().all(|bar| bar.weight == heaviest);
        let amount = |&Bar { weight, thin, level }: &Bar| match weight {
            _ if phrase.settings.shape == Shape::Drawn => f32::from(level) * MOST / 100.0,
            _ if thin > 0 => -f32::from(thin) * MOST / 100.0,
            // A reprise draws no grafts, and still has some.
            0 => f32::from(level.max(0)) * MOST / 100.0,
            _ if is_even => MOST / 2.0,
            _ => (weight as f32 / heaviest as f32).sqrt() * MOST,
        };
        phrase.bars.iter().map(amount).collect()
    }

    /// Starts from what is shown. In a song the amounts reach over the whole song, so that one
    /// that is drawn here does not come round again.
    pub fn begin_shape_stroke(&self) -> Option<ShapeStroke> {
        let (phrase, shown) = (self.phrase()?, self.bar_amounts());
        let (bar, drawn) = (phrase.metre.bar(), &self.document.material().bars);
        let first = phrase.window.map_or(0, |start| start.round(bar) / bar);
        let song = phrase.window.and(self.document.memory().end()).map(|end| end.ceil(bar) / bar);
        let is_drawn = self.settings.shape == Shape::Drawn;
        let kept = if is_drawn { drawn.to_string().split(' ').count() as i64 } else { 0 };
        let count = (first + shown.len() as i64).max(song.unwrap_or(0)).max(kept);
        let amount = |number: i64| {
            let shown = shown[(number - first).checked_rem_euclid(shown.len() as i64)? as usize];
            let whole = if shown > 0.0 { shown.round().max(1.0) } else { shown.round() };
            Some(if is_drawn { drawn.at(number) } else { whole as i8 })
        };
        let amounts = (0..count.clamp(1, DrawnBars::MAX_BARS as i64)).map(amount);
        Some(ShapeStroke { amounts: amounts.collect::<Option<_>>()?, first, has_begun: false })
    }

    /// Gives bars of the shown phrase, from 0, their amounts.
    pub fn draw_shape(&mut self, stroke: &mut ShapeStroke, bars: impl Iterator<Item = (i64, i8)>) {
        for (bar, amount) in bars {
            let index = (stroke.first + bar).rem_euclid(stroke.amounts.len() as i64);
            stroke.amounts[index as usize] = amount;
        }
        let bars = match DrawnBars::new(stroke.amounts.clone()) {
            Ok(bars) => bars,
            Err(cause) => return self.show_error(cause),
        };
        let settings = Settings { shape: Shape::Drawn, ..self.settings };
        if bars != self.document.material().bars || (settings != self.settings && !stroke.has_begun)
        {
            let material = Material { bars, ..self.document.material().clone() };
            self.stroke(settings, self.document.edit_to(material), !stroke.has_begun);
            stroke.has_begun = true;
        }
    }
}
