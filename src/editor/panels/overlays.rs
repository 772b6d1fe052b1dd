//! What lies over the window: a question, the help, or a message.

use std::path::PathBuf;

use egui::{Align2, Area, Frame, Modal, Order, Rect, RichText, Stroke, Ui};

use super::chords::{Suggesting, Typing};
use super::help;
use crate::editor::icons::Icon;
use crate::editor::look::{Cut, GAP, LARGE, QUIET, ROW, TEXT, WARNING};
use crate::editor::studio::{Answer, FilePurpose, Studio};
use crate::editor::widgets::{Button, accent, field, is_entered, room};

/// A modal panel. A `String` is what has been typed in it so far.
pub(super) enum Overlay {
    /// At a page.
    Help(usize),
    Chords(Typing),
    Suggestions(Suggesting),
    SavePreset(String),
    /// In the place of a file dialog.
    Path(FilePurpose, String),
}

pub(super) fn show(ui: &Ui, studio: &mut Studio, overlay: &mut Option<Overlay>) {
    if let Some(purpose) = studio.needs_typed_path.take() {
        *overlay = Some(Overlay::Path(purpose, String::new()));
    }
    let Some(open) = overlay else { return };
    let frame = Frame::popup(ui.style()).inner_margin(20);
    let mut wants_suggestions = false;
    let modal =
        Modal::new(ui.make_persistent_id("sheet")).frame(frame).show(ui.ctx(), |ui| match open {
            Overlay::Help(page) => help::show(ui, page, accent(studio)),
            Overlay::Chords(typing) => wants_suggestions = typing.show(ui, studio),
            Overlay::Suggestions(suggesting) => suggesting.show(ui, studio),
            Overlay::SavePreset(name) => {
                let note = format!("It goes in {}.", studio.folders.presets.display());
                if question(ui, studio, ["Save a preset", &note, "Name", "Save"], name)
                    && studio.save_preset(name)
                {
                    ui.close();
                }
            }
            Overlay::Path(purpose, path) => {
                let note = "This system has no file dialog, so type or paste the file's full path.";
                if question(ui, studio, [purpose.title(), note, "Path", "Open"], path) {
                    studio.answer(purpose.clone(), Answer::Chosen(typed_path(path)));
                    ui.close();
                }
            }
        });
    let is_a_stray_click = modal.backdrop_response.clicked()
        && matches!(open, Overlay::Chords(typing) if typing.is_changed());
    if wants_suggestions {
        *overlay = Some(Overlay::Suggestions(Suggesting::of(studio)));
    } else if !is_a_stray_click
        && modal.should_close()
        && let Some(Overlay::Suggestions(suggesting)) = overlay.take()
    {
        suggesting.close(studio);
    }
}

/// As a file manager or a shell user writes it.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let in_home = text.strip_prefix("~/").zip(dirs::home_dir());
    in_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// Returns whether it was answered.
fn question(
    ui: &mut Ui,
    studio: &Studio,
    [title, note, name, verb]: [&str; 4],
    text: &mut String,
) -> bool {
    const WIDTH: f32 = 420.0;
    ui.set_width(WIDTH);
    ui.label(RichText::new(title).size(LARGE));
    ui.label(RichText::new(note).color(QUIET));
    ui.add_space(GAP);
    let place = room(ui, WIDTH, ROW);
    let field = field(ui, place, name, text, name);
    let is_entered = is_entered(&field);
    if !is_entered {
        field.request_focus();
    }
    ui.add_space(GAP);
    let mut buttons = room(ui, WIDTH, ROW);
    let is_confirmed = Button::new(verb)
        .lit(true, accent(studio))
        .show(ui, buttons.cut_right(80.0, GAP))
        .clicked();
    if Button::new("Cancel").show(ui, buttons.cut_right(80.0, 0.0)).clicked() {
        ui.close();
    }
    is_entered || is_confirmed
}

/// Shows the current message along the bottom of `over`: under any menu, but over an `overlay`,
/// whose answer it may be about.
pub(super) fn message(ui: &Ui, over: Rect, studio: &mut Studio, overlay: Option<&Overlay>) {
    const LONGEST: usize = 400;
    let Some(message) = studio.message.clone() else { return };
    let (ink, edge) = if message.expires.is_none() { (WARNING, WARNING) } else { (TEXT, QUIET) };
    let area = Area::new(ui.make_persistent_id("message"))
        .order(if overlay.is_some() { Order::Tooltip } else { Order::Middle })
        .pivot(Align2::CENTER_BOTTOM);
    area.fixed_pos(over.center_bottom() - egui::vec2(0.0, GAP)).show(ui.ctx(), |ui| {
        Frame::popup(ui.style()).stroke(Stroke::new(1.0, edge)).show(ui, |ui| {
            ui.set_max_width(over.width() - 120.0);
            ui.horizontal(|ui| {
                let close = room(ui, 20.0, 20.0);
                if Button::symbol("Dismiss", Icon::Close).flat().show(ui, close).clicked() {
                    studio.message = None;
                }
                let text: String = message.text.chars().take(LONGEST).collect();
                ui.add(egui::Label::new(RichText::new(text).color(ink)).wrap());
            });
        });
    });
}
