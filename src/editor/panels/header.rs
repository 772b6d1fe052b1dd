//! The top line: presets, undo and redo, what was read, Preview and help.

use egui::{Align2, Rect, Ui};

use super::overlays::Overlay;
use super::presets::PresetMenu;
use super::reading;
use crate::document::Direction;
use crate::editor::icons::Icon;
use crate::editor::look::{CHOSEN, Cut, GAP, ROW, TEXT};
use crate::editor::studio::Studio;
use crate::editor::widgets::{
    Button, accent, advised_choices, attach, heading, popup, room, segments_of, title, write,
};
use crate::settings::Id;

/// Of Preview's menu.
const WIDTH: f32 = 320.0;
const PREVIEWS: [&str; 3] =
    ["While this window is open.", "With the window closed too.", "Never: a synth plays it."];

pub(super) fn show(
    ui: &mut Ui,
    mut rect: Rect,
    studio: &mut Studio,
    presets: &mut PresetMenu,
    overlay: &mut Option<Overlay>,
) {
    Icon::Bud.paint(ui.painter(), rect.cut_left(26.0, 2.0).center(), accent(studio));
    write(ui.painter(), rect.cut_left(92.0, GAP), Align2::LEFT_CENTER, "Budwood", 19.0, TEXT);
    presets.show(ui, rect.cut_left(232.0, GAP), studio, overlay);
    for (name, icon, direction, tip) in [
        ("Undo", Icon::Undo, Direction::Undo, "Undo the last change made in this window."),
        ("Redo", Icon::Redo, Direction::Redo, "Redo what was undone."),
    ] {
        let button = Button::symbol(name, icon)
            .tip(tip)
            .unless(studio.document.values_after(direction).is_none(), "there is no such change");
        if button.show(ui, rect.cut_left(32.0, 2.0)).clicked() {
            studio.undo_or_redo(direction);
        }
    }

    let (for_help, for_preview) = (rect.cut_right(ROW, GAP), rect.cut_right(84.0, GAP));
    reading::show(ui, rect, studio, overlay);
    let help =
        Button::new("Help").text("?").tip("How Budwood works, and how to route it in your DAW.");
    if help.show(ui, for_help).clicked() {
        *overlay = Some(Overlay::Help(0));
    }
    let state = Id::Preview.parameter().show(&studio.settings);
    let preview = Button::new("Preview").text(&state).icon(Icon::Speaker).menu();
    let preview = preview.show(ui, for_preview);
    attach(&preview, studio, Id::Preview);
    popup(&preview, |ui| {
        heading(ui, WIDTH, "Preview: hear the part on a sound of its own");
        advised_choices(ui, studio, Id::Preview, WIDTH, &PREVIEWS);
        ui.add_space(GAP);
        let (id, mut line) = (Id::PreviewChords, room(ui, WIDTH, ROW));
        line.min.x += GAP;
        title(ui, line.cut_left(100.0, 0.0), studio, id);
        segments_of(ui, line, studio, id, &id.parameter().domain.names(), CHOSEN);
    });
}
