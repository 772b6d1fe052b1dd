//! The part of a roll that is in view: buttons that zoom, and a scroll bar.

use egui::{Rect, Sense, Ui, vec2};

use crate::editor::icons::Icon;
use crate::editor::look::{Cut, FAINT, QUIET, WELL};
use crate::editor::widgets::{Button, arrows, interact};
use crate::time::{Metre, Span, Ticks};

pub(super) struct Zoom {
    /// What the roll shows, for the controls' names.
    subject: &'static str,
    /// How many times the view has been halved.
    level: u8,
    start: Ticks,
}

impl Zoom {
    pub fn on(subject: &'static str) -> Self {
        Self { subject, level: 0, start: Ticks::ZERO }
    }

    /// Takes what it needs from the right of `rect`.
    pub fn buttons(&mut self, ui: &Ui, rect: &mut Rect, length: Ticks, metre: Metre) {
        let deepest = (length / metre.bar()).max(1).ilog2() as u8;
        self.level = self.level.min(deepest);
        let closer = Some(self.level + 1).filter(|&level| level <= deepest);
        for (verb, icon, level, limit) in [
            ("Zoom in on", Icon::Plus, closer, "it shows one bar at the least"),
            ("Zoom out of", Icon::Minus, self.level.checked_sub(1), "all of it is in view"),
        ] {
            let name = format!("{verb} {}", self.subject);
            let button =
                Button::symbol(&name, icon).flat().tip(&name).unless(level.is_none(), limit);
            if button.show(ui, rect.cut_right(24.0, 0.0)).clicked() {
                self.level = level.unwrap_or(self.level);
            }
        }
    }

    /// The time that is in view. If that is not all, a scroll bar takes the bottom of `room`.
    /// `wheel` is how many pixels the wheel has scrolled.
    pub fn span(&mut self, ui: &Ui, room: &mut Rect, length: Ticks, wheel: f32) -> Span {
        let width = Ticks((length.0 >> self.level).max(1));
        if self.level == 0 {
            self.start = Ticks::ZERO;
            return Span::new(Ticks::ZERO, width);
        }
        let track = room.cut_bottom(6.0, 4.0);
        let per_pixel = |span: Ticks| span.0 as f32 / track.width();
        let name = format!("Scroll {}", self.subject);
        let response = interact(ui, track.expand(3.0), &name, Sense::click_and_drag());
        let start = match response.interact_pointer_pos() {
            Some(point) => {
                Ticks(((point.x - track.left()) * per_pixel(length)) as i64) - width.scaled(1, 2)
            }
            None => {
                let by_keys = width.scaled(arrows(&response).0.into(), 4);
                self.start + by_keys - Ticks((wheel * per_pixel(width)) as i64)
            }
        };
        self.start = start.clamp(Ticks::ZERO, (length - width).max(Ticks::ZERO));
        let thumb = Rect::from_min_size(
            track.min + vec2(self.start.0 as f32 / per_pixel(length), 0.0),
            vec2((width.0 as f32 / per_pixel(length)).max(6.0), track.height()),
        );
        ui.painter().rect_filled(track, 3, WELL);
        ui.painter().rect_filled(thumb, 3, if response.hovered() { QUIET } else { FAINT });
        Span::new(self.start, self.start + width)
    }
}
