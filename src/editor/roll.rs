//! A piano roll: from keys and ticks to pixels and back, and the drawing of its grid and notes.

use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rangef, Rect, Shape, Stroke, pos2};

use super::look::{CARD, CHORD_TONE, CONTROL, FAINT, RADIUS, WELL};
use crate::harmony::Timeline;
use crate::midi::Key;
use crate::time::{Metre, Span, Ticks};

/// The keys that have a row, lowest first. Never empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Rows {
    keys: Vec<Key>,
    is_kit: bool,
}

impl Rows {
    /// For drums, only the keys that are played.
    pub fn around(keys: impl Iterator<Item = Key>, is_drums: bool) -> Self {
        const FEWEST: i64 = 15;
        let mut is_played = [false; 128];
        keys.for_each(|key| is_played[key.index()] = true);
        let played: Vec<_> = (0..128).filter(|&key| is_played[key as usize]).collect();
        if is_drums && !played.is_empty() {
            return Self { keys: played.into_iter().map(Key::clamped).collect(), is_kit: true };
        }
        let (low, high) = (*played.first().unwrap_or(&60), *played.last().unwrap_or(&72));
        let count = (high - low + 3).max(FEWEST);
        Self::centred((low + high + 1) / 2, count)
    }

    pub fn centred(middle: i64, count: i64) -> Self {
        let lowest = (middle - count / 2).min(128 - count).max(0);
        Self {
            keys: (lowest..(lowest + count).min(128)).map(Key::clamped).collect(),
            is_kit: false,
        }
    }

    pub fn middle(&self) -> i64 {
        self.keys[self.keys.len() / 2].get().into()
    }

    fn label(&self, key: Key) -> Option<String> {
        let piece = match key.get() {
            _ if !self.is_kit => return (key.class() == 0).then(|| key.to_string()),
            35 | 36 => "Kick",
            37 => "Rim",
            38 | 40 => "Snare",
            39 => "Clap",
            42 | 44 => "Hat",
            46 => "Open",
            41 | 43 | 45 | 47 | 48 | 50 => "Tom",
            49 | 57 => "Crash",
            51 | 59 => "Ride",
            _ => return Some(key.to_string()),
        };
        Some(piece.into())
    }
}

/// The room for the keys' names, left of a roll.
pub(super) const GUTTER: f32 = 34.0;

#[derive(Clone, Copy)]
pub(super) struct Roll<'a> {
    pub rect: Rect,
    /// The time that is in view.
    pub span: Span,
    pub rows: &'a Rows,
}

impl Roll<'_> {
    pub fn x(&self, time: Ticks) -> f32 {
        let fraction = (time - self.span.start).0 as f64 / self.span.length().0 as f64;
        self.rect.left() + (fraction * f64::from(self.rect.width())) as f32
    }

    /// Cut to what is in view.
    pub fn x_range(&self, span: Span) -> Rangef {
        Rangef::new(
            self.x(span.start).max(self.rect.left()),
            self.x(span.end).min(self.rect.right()),
        )
    }

    pub fn width_of(&self, length: Ticks) -> f32 {
        self.x(self.span.start + length) - self.rect.left()
    }

    fn row_height(&self) -> f32 {
        self.rect.height() / self.rows.keys.len() as f32
    }

    fn row(&self, index: usize) -> Rangef {
        let bottom = self.rect.bottom() - self.row_height() * index as f32;
        Rangef::new(bottom - self.row_height(), bottom)
    }

    pub fn time_at(&self, x: f32) -> Ticks {
        let fraction = f64::from((x - self.rect.left()) / self.rect.width());
        self.span.start + Ticks((fraction * self.span.length().0 as f64) as i64)
    }

    /// The nearest, for a point outside.
    pub fn key_at(&self, point: Pos2) -> Key {
        let index = ((self.rect.bottom() - point.y) / self.row_height()) as usize;
        self.rows.keys[index.min(self.rows.keys.len() - 1)]
    }

    /// The bars that are in view, each with its number from 0, or every second, fourth and so on
    /// if they are narrower than `width`.
    pub fn bars(&self, metre: Metre, width: f32) -> impl Iterator<Item = (i64, Span)> + use<> {
        let bar = metre.bar();
        let stride =
            ((width / self.width_of(bar)).ceil().clamp(1.0, 1e9) as usize).next_power_of_two();
        let first = self.span.start.floor(bar * stride as i64) / bar;
        let numbers = (first..self.span.end.ceil(bar) / bar).step_by(stride);
        numbers.map(move |number| (number, Span::new(bar * number, bar * (number + 1))))
    }

    pub fn paint_grid(&self, painter: &Painter, metre: Metre) {
        painter.rect_filled(self.rect, RADIUS - 2, WELL);
        let mut free_below = f32::INFINITY;
        for (index, &key) in self.rows.keys.iter().enumerate() {
            let row = self.row(index);
            let is_black = matches!(key.class(), 1 | 3 | 6 | 8 | 10);
            let is_striped =
                if self.rows.is_kit { index % 2 == 1 } else { !is_black && row.span() >= 2.5 };
            if is_striped {
                let stripe = Rect::from_x_y_ranges(self.rect.x_range(), row);
                painter.rect_filled(stripe, 0, WELL.lerp_to_gamma(CARD, 0.6));
            }
            if let Some(label) = self.rows.label(key).filter(|_| row.center() < free_below) {
                let place = pos2(
                    self.rect.left() - 6.0,
                    self.rect.y_range().shrink(4.0).clamp(row.center()),
                );
                painter.text(place, Align2::RIGHT_CENTER, label, FontId::proportional(10.0), FAINT);
                free_below = row.center() - 10.0;
            }
        }
        let line = |time: Ticks, colour: Color32| {
            if self.span.start < time && time < self.span.end {
                let x = painter.round_to_pixel_center(self.x(time));
                painter.vline(x, self.rect.y_range(), Stroke::new(1.0, colour));
            }
        };
        for (_, bar) in self.bars(metre, 10.0) {
            line(bar.start, CONTROL.lerp_to_gamma(FAINT, 0.15));
            if self.width_of(metre.beat()) >= 12.0 {
                let beats = 1..metre.bar().ceil(metre.beat()) / metre.beat();
                beats.for_each(|beat| {
                    line(bar.start + metre.beat() * beat, CARD.lerp_to_gamma(CONTROL, 0.35))
                });
            }
        }
    }

    /// Shades the rows of each chord's tones, at an `opacity`.
    pub fn chord_tones(&self, chords: &Timeline, opacity: f32) -> Shape {
        const NARROWEST: f32 = 4.0;
        let mut mesh = Mesh::default();
        for (span, chord) in chords.spans() {
            let x = self.x_range(span);
            let Some(chord) = chord.filter(|_| x.span() >= NARROWEST) else { continue };
            let rows = self.rows.keys.iter().enumerate();
            for (index, _) in rows.filter(|(_, key)| chord.tones().contains(key.class())) {
                let place = Rect::from_x_y_ranges(x.min..=x.max - 1.0, self.row(index));
                mesh.add_colored_rect(place, CHORD_TONE.gamma_multiply(opacity));
            }
        }
        Shape::mesh(mesh)
    }

    /// Where a note is drawn, if it is in view.
    pub fn place(&self, span: Span, key: Key) -> Option<Rect> {
        const TALLEST: f32 = 14.0;
        let x = Some(self.x_range(span)).filter(|x| x.span() > 0.0)?;
        let row = self.row(self.rows.keys.binary_search(&key).ok()?);
        // A gap separates neighbours wherever there is room for one.
        let width = if x.span() > 3.0 { x.span() - 1.0 } else { x.span().max(1.0) };
        let height = (row.span() - 1.0).clamp(2.5, TALLEST);
        Some(Rect::from_min_size(pos2(x.min, row.center() - height / 2.0), (width, height).into()))
    }

    /// `notes` are in order of start. However many there are, at most one is drawn for each pixel.
    pub fn shapes(&self, notes: impl Iterator<Item = (Span, Key, Color32)>) -> Vec<Shape> {
        let (mut shapes, mut specks) = (Vec::new(), Mesh::default());
        let pixel = Ticks((self.span.length().0 as f32 / self.rect.width()) as i64);
        let mut drawn_until = [-Ticks::FOREVER; 128];
        for (span, key, colour) in notes {
            if span.end <= drawn_until[key.index()] {
                continue;
            }
            let Some(place) = self.place(span, key) else { continue };
            drawn_until[key.index()] = span.end.max(span.start + pixel);
            if place.width() >= 4.0 && shapes.len() < 4096 {
                shapes.push(Shape::rect_filled(
                    place,
                    if place.height() > 6.0 { 2 } else { 1 },
                    colour,
                ));
            } else {
                specks.add_colored_rect(place, colour);
            }
        }
        shapes.push(Shape::mesh(specks));
        shapes
    }
}
