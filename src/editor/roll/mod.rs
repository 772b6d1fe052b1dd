//! A piano roll: from keys and ticks to pixels and back, and the drawing of its grid and notes.

mod keyboard;
mod rows;

use egui::{Color32, Mesh, Painter, Pos2, Rangef, Rect, Shape, Stroke, StrokeKind, pos2, vec2};

pub(super) use self::keyboard::GUTTER;
use self::keyboard::is_black;
pub(super) use self::rows::Rows;
use super::look::{CARD, CHORD_TONE, CONTROL, FAINT, LEFT_OUT, RADIUS, TEXT, WELL};
use crate::harmony::Timeline;
use crate::midi::{Key, Velocity};
use crate::pitch::RootedScale;
use crate::time::{Metre, Span, Ticks};

/// A note to draw. A soft one is thinner and darker than a loud one.
#[derive(Clone, Copy)]
pub(super) struct Blot {
    pub span: Span,
    pub key: Key,
    pub velocity: Velocity,
    pub ink: Color32,
}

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
        self.paint_keyboard(painter);
        for (index, &key) in self.rows.keys.iter().enumerate() {
            let row = self.row(index);
            let is_striped =
                if self.rows.is_kit { index % 2 == 1 } else { !is_black(key) && row.span() >= 2.5 };
            if is_striped {
                let stripe = Rect::from_x_y_ranges(self.rect.x_range(), row);
                painter.rect_filled(stripe, 0, WELL.lerp_to_gamma(CARD, 0.6));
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

    /// Shades the rows of a scale's notes, and its root's more.
    pub fn scale_tones(&self, scale: &RootedScale) -> Shape {
        let mut mesh = Mesh::default();
        for (index, &key) in self.rows.keys.iter().enumerate() {
            if scale.cents(scale.nearest(key)).nearest_key() == i64::from(key.get()) {
                let opacity = if key.class() == scale.root.class() { 0.16 } else { 0.07 };
                let row = Rect::from_x_y_ranges(self.rect.x_range(), self.row(index).shrink(0.5));
                mesh.add_colored_rect(row, CHORD_TONE.gamma_multiply(opacity));
            }
        }
        Shape::mesh(mesh)
    }

    /// Where the loudest note is drawn, if it is in view.
    pub fn place(&self, span: Span, key: Key) -> Option<Rect> {
        const TALLEST: f32 = 14.0;
        let x = Some(self.x_range(span)).filter(|x| x.span() > 0.0)?;
        let row = self.row(self.rows.keys.binary_search(&key).ok()?);
        // A gap separates neighbours wherever there is room for one.
        let width = if x.span() > 3.0 { x.span() - 1.0 } else { x.span().max(1.5) };
        let height = row.span().clamp(3.5, TALLEST);
        Some(Rect::from_min_size(pos2(x.min, row.center() - height / 2.0), (width, height).into()))
    }

    /// Notes are thin, so one that is a few pixels from `point` will do.
    pub fn nearest<T>(
        &self,
        notes: impl Iterator<Item = (Span, Key, T)>,
        point: Pos2,
    ) -> Option<T> {
        const REACH: f32 = 7.0;
        let (from, to) = (self.time_at(point.x - REACH), self.time_at(point.x + REACH));
        let near = notes.take_while(|note| note.0.start <= to).filter(|note| note.0.end >= from);
        let measured = near.filter_map(|(span, key, note)| {
            Some((self.place(span, key)?.distance_to_pos(point), note))
        });
        Some(measured.filter(|it| it.0 <= REACH).min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }

    /// Marks the note that is pointed at.
    pub fn ring(&self, painter: &Painter, span: Span, key: Key) {
        if let Some(place) = self.place(span, key) {
            painter.rect_stroke(place.expand(1.0), 3, (1.2, TEXT), StrokeKind::Outside);
        }
    }

    /// For notes that are not played. Where they are too many to be told apart, there are none.
    pub fn outlines(&self, notes: impl Iterator<Item = (Span, Key)>) -> Vec<Shape> {
        const MOST: usize = 1024;
        let places = notes.filter_map(|(span, key)| self.place(span, key)).take(MOST + 1);
        let outline =
            |it: Rect| Shape::rect_stroke(it.shrink(0.5), 2, LEFT_OUT, StrokeKind::Inside);
        Some(Vec::from_iter(places.map(outline))).filter(|it| it.len() <= MOST).unwrap_or_default()
    }

    /// For a roll that is too small for a grid.
    pub fn in_miniature(&self, notes: impl Iterator<Item = (Span, Key, Color32)>) -> Shape {
        let mut mesh = Mesh::default();
        for (place, ink) in notes.filter_map(|(span, key, ink)| Some((self.place(span, key)?, ink)))
        {
            let size = vec2(place.width(), self.row_height().clamp(1.5, 3.0));
            mesh.add_colored_rect(Rect::from_center_size(place.center(), size), ink);
        }
        Shape::mesh(mesh)
    }

    /// `notes` are in order of start. However many there are, at most one is drawn for each pixel.
    pub fn shapes(&self, notes: impl Iterator<Item = Blot>) -> Vec<Shape> {
        let (mut shapes, mut specks) = (Vec::new(), Mesh::default());
        let pixel = Ticks((self.span.length().0 as f32 / self.rect.width()) as i64);
        let mut drawn_until = [-Ticks::FOREVER; 128];
        for Blot { span, key, velocity, ink } in notes {
            if span.end <= drawn_until[key.index()] {
                continue;
            }
            let Some(place) = self.place(span, key) else { continue };
            drawn_until[key.index()] = span.end.max(span.start + pixel);
            let softness = 1.0 - f32::from(velocity.get()) / 127.0;
            let place = place.shrink2(vec2(0.0, place.height() * softness * 0.3));
            let colour = ink.lerp_to_gamma(WELL, (softness - 0.2).max(0.0) * 0.75);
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
