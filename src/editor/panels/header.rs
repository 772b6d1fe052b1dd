//! The top line: presets, undo and redo, the key, Preview and help.

use egui::{Align2, Rect, Ui};

use super::key;
use super::overlays::Overlay;
use super::presets::PresetMenu;
use crate::document::Direction;
use crate::editor::icons::Icon;
use crate::editor::look::{Cut, GAP, ROW, TEXT};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, ChoiceGrid, accent, attach, choices, popup, write};
use crate::settings::Id;

pub(super) fn show(
    ui: &mut Ui,
    mut rect: Rect,
    studio: &mut Studio,
    presets: &mut PresetMenu,
    overlay: &mut Option<Overlay>,
) {
    Icon::Bud.paint(ui.painter(), rect.cut_left(26.0, 2.0).center(), accent(studio));
    write(ui.painter(), rect.cut_left(92.0, GAP), Align2::LEFT_CENTER, "Budwood", 19.0, TEXT);
    presets.show(ui, rect.cut_left(210.0, GAP), studio, overlay);
    for (name, icon, direction, tip) in [
        ("Undo", Icon::Undo, Direction::Undo, "Undo the last change made in this window."),
        ("Redo", Icon::Redo, Direction::Redo, "Redo what was undone."),
    ] {
        let button = Button::symbol(name, icon)
            .tip(tip)
            .enabled(studio.document.values_after(direction).is_some());
        if button.show(ui, rect.cut_left(32.0, 2.0)).clicked() {
            studio.undo_or_redo(direction);
        }
    }

    let help = Button::new("Help")
        .text("?")
        .tip("How to route Budwood in your DAW, which Input to choose, and how to give it chords.");
    if help.show(ui, rect.cut_right(ROW, GAP)).clicked() {
        *overlay = Some(Overlay::Help);
    }
    let preview =
        format!("Preview {}", Id::Preview.parameter().show(&studio.settings).to_lowercase());
    let preview = Button::new("Preview").text(&preview).icon(Icon::Speaker).menu();
    let preview = preview.show(ui, rect.cut_right(134.0, GAP));
    attach(&preview, studio, Id::Preview);
    popup(&preview, |ui| {
        if choices(ui, studio, Id::Preview, 116.0, ChoiceGrid { leading: 0, columns: 1 }) {
            ui.close();
        }
    });
    key::show(ui, rect.cut_right(200.0, GAP), studio);
}
