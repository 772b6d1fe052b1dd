//! A button, with an icon, a word or both.

use egui::{Align2, Color32, Rect, Response, Sense, Ui};

use super::{explain, interact, write};
use crate::editor::icons::Icon;
use crate::editor::look::{BACKDROP, BODY, CONTROL, Cut, DIMMED, HOVERED, QUIET, RADIUS, TEXT};

#[derive(Clone, Copy)]
pub(in crate::editor) struct Button<'a> {
    name: &'a str,
    text: &'a str,
    tip: &'a str,
    icon: Option<Icon>,
    opens_a_menu: bool,
    fill: Color32,
    ink: Option<Color32>,
    /// Why it can do nothing just now.
    obstacle: Option<&'a str>,
    sense: Sense,
}

impl<'a> Button<'a> {
    /// It shows its name.
    pub fn new(name: &'a str) -> Self {
        let (fill, sense) = (CONTROL, Sense::click());
        Self {
            name,
            text: name,
            tip: "",
            icon: None,
            opens_a_menu: false,
            fill,
            ink: None,
            obstacle: None,
            sense,
        }
    }

    /// It shows only the icon.
    pub fn symbol(name: &'a str, icon: Icon) -> Self {
        Self::new(name).text("").icon(icon)
    }

    pub fn text(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn tip(self, tip: &'a str) -> Self {
        Self { tip, ..self }
    }

    pub fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub fn menu(self) -> Self {
        Self { opens_a_menu: true, ..self }
    }

    /// With no background until it is pointed at.
    pub fn flat(self) -> Self {
        Self { fill: Color32::TRANSPARENT, ink: self.ink.or(Some(QUIET)), ..self }
    }

    pub fn ink(self, ink: Color32) -> Self {
        Self { ink: Some(ink), ..self }
    }

    pub fn lit(self, is_lit: bool, fill: Color32) -> Self {
        let ink = if fill.intensity() > 0.5 { BACKDROP } else { TEXT };
        if is_lit { Self { fill, ink: Some(ink), ..self } } else { self }
    }

    /// While `is_blocked` it is dimmed, takes no click, and gives the `reason` in its tooltip.
    pub fn unless(self, is_blocked: bool, reason: &'a str) -> Self {
        Self { obstacle: self.obstacle.or(is_blocked.then_some(reason)), ..self }
    }

    pub fn draggable(self) -> Self {
        Self { sense: Sense::click_and_drag(), ..self }
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let is_enabled = self.obstacle.is_none();
        let response =
            interact(ui, rect, self.name, if is_enabled { self.sense } else { Sense::hover() });
        let mut painter = ui.painter().clone();
        painter.multiply_opacity(if is_enabled { 1.0 } else { DIMMED });
        let fill = match self.fill {
            fill if !(is_enabled && (response.hovered() || response.has_focus())) => fill,
            Color32::TRANSPARENT | CONTROL => HOVERED,
            fill => fill.lerp_to_gamma(Color32::WHITE, 0.15),
        };
        painter.rect_filled(rect, RADIUS, fill);

        let ink = self.ink.unwrap_or(TEXT);
        let mut inside = rect.shrink2((if rect.width() > 60.0 { 4.0 } else { 1.0 }, 0.0).into());
        inside = inside.shrink2((0.0, (inside.height() - 18.0).max(0.0) / 2.0).into());
        let mut align = Align2::CENTER_CENTER;
        if self.opens_a_menu {
            Icon::Down.paint(
                &painter,
                inside.cut_right(18.0, 0.0).center(),
                self.ink.unwrap_or(QUIET),
            );
            (inside.min.x, align) = (inside.min.x + 6.0, Align2::LEFT_CENTER);
        }
        match self.icon {
            Some(icon) if self.text.is_empty() => icon.paint(&painter, rect.center(), ink),
            Some(icon) => {
                inside.min.x += 19.0;
                let words = write(&painter, inside, align, self.text, BODY, ink);
                icon.paint(&painter, (words.left() - 12.0, rect.center().y).into(), ink);
            }
            None => _ = write(&painter, inside, align, self.text, BODY, ink),
        }
        if self.tip.is_empty() && is_enabled {
            return response;
        }
        response.on_hover_ui(|ui| explain(ui, self.tip, self.obstacle))
    }
}
