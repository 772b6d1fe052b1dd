//! Mix: a fader for each rule, and the figures beside them.

use egui::{Align2, Rect, Sense, Ui, vec2};

use super::figures::FigureView;
use super::system;
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, GAP, HOVERED, ROW, TEXT, colour};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, dimmed, fader, interact, write};
use crate::phrase::Kind;

#[derive(Default)]
pub(super) struct MixView {
    /// The rule whose own controls are shown in the place of the faders.
    opened: Option<Kind>,
    figures: FigureView,
}

impl MixView {
    pub fn show_faders(&mut self) {
        self.opened = None;
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, studio: &mut Studio) {
        if let Some(kind) = self.opened {
            system::controls(ui, rect, studio, kind);
            let corner = rect.cut_bottom(ROW, 0.0).cut_right(system::CORNER, 0.0);
            let back = Button::new("Back to the mix").text("Faders").icon(Icon::Left);
            if back.tip("Back to the mix.").show(ui, corner).clicked() {
                self.show_faders();
            }
            return;
        }
        let width = (rect.width() * 0.7).clamp(352.0, 480.0);
        let strips = rect.cut_left(width, GAP).columns(Kind::mixed().count(), 1.0);
        for (mut strip, (kind, id)) in strips.zip(Kind::mixed()) {
            self.name(&dimmed(ui, studio, id), strip.cut_bottom(18.0, 3.0), kind);
            fader(ui, strip, studio, id, colour(kind));
        }
        self.figures.show(ui, rect, studio);
    }

    /// It is a button if the rule has controls of its own.
    fn name(&mut self, ui: &Ui, rect: Rect, kind: Kind) {
        let (name, does) = (kind.name(), kind.meaning());
        if matches!(kind, Kind::Hold | Kind::Rhythm | Kind::Harmony | Kind::Arpeggio) {
            let response = interact(ui, rect, &format!("{name} controls"), Sense::click());
            ui.painter().rect_filled(rect, 3, if response.hovered() { HOVERED } else { CONTROL });
            if response.on_hover_text(format!("{does}. Click for its controls.")).clicked() {
                self.opened = Some(kind);
            }
        } else {
            interact(ui, rect, &format!("About {name}"), Sense::hover())
                .on_hover_text(format!("{does}."));
        }
        let wide = rect.expand2(vec2(4.0, 0.0));
        write(
            ui.painter(),
            wide,
            Align2::CENTER_CENTER,
            name,
            10.0,
            colour(kind).lerp_to_gamma(TEXT, 0.3),
        );
    }
}
