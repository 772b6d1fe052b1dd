//! The bottom line: More, the favourites, and dragging and exporting MIDI.

use egui::{CursorIcon, Rect, Sense, Stroke, Ui, ViewportCommand, vec2};

use crate::editor::factory::system_name;
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, FAINT, GAP, HOVERED, system_colour};
use crate::editor::studio::{ClipKind, Studio};
use crate::editor::widgets::{Button, accent, interact, item, popup, room};
use crate::editor::{LARGEST, SMALLEST};
use crate::settings::Input;

pub(super) fn show(ui: &Ui, mut rect: Rect, studio: &mut Studio, page: &mut Option<usize>) {
    let (text, icon) = if page.is_some() { ("Less", Icon::Left) } else { ("More", Icon::Right) };
    let more = Button::new("More").text(text).icon(icon).lit(page.is_some(), HOVERED);
    if more
        .tip("Growth, feel, range, channels and the rest.")
        .show(ui, rect.cut_left(76.0, 16.0))
        .clicked()
    {
        *page = page.is_none().then_some(0);
    }
    let has_phrase = studio.picture.is_some();
    export(ui, rect.cut_right(80.0, GAP), studio);
    for (name, what, width, tip) in [
        (
            "Drag MIDI",
            ClipKind::Phrase,
            112.0,
            "Drag the phrase onto a track. It repeats until all the chords have been played.",
        ),
        (
            "Last take",
            ClipKind::LastTake,
            100.0,
            "Drag what has just been played, automation and all.",
        ),
    ] {
        let is_main = what == ClipKind::Phrase;
        let handle =
            Button::new(name).icon(Icon::Grip).tip(tip).draggable().enabled(has_phrase || !is_main);
        let handle =
            handle.lit(is_main && has_phrase, accent(studio)).show(ui, rect.cut_right(width, GAP));
        if handle.drag_started() {
            studio.drag(what);
            // The system takes the drag over, and may keep the button's release to itself.
            ui.ctx().stop_dragging();
        } else if handle.clicked() {
            studio.explain_dragging();
        }
        handle.on_hover_and_drag_cursor(CursorIcon::Grab);
    }
    favourites(ui, rect, studio);
}

fn favourites(ui: &Ui, mut rect: Rect, studio: &mut Studio) {
    let current = studio.current_favourite();
    let (text, tip) = match current {
        Some(_) => ("Remove", "Take this phrase out of the favourites."),
        None if studio.settings.input == Input::Follow => {
            ("Keep", "Keep these settings, locks and edits for Follow as a favourite.")
        }
        None => {
            ("Keep", "Keep this phrase as a favourite, with its seed, settings, locks and edits.")
        }
    };
    let keep = Button::new(text)
        .icon(Icon::Star)
        .tip(tip)
        .enabled(studio.picture.is_some() || current.is_some());
    if keep.show(ui, rect.cut_left(88.0, 6.0)).clicked() {
        match current {
            Some(index) => studio.remove_favourite(index),
            None => studio.add_favourite(),
        }
    }
    for index in 0..Studio::MAX_FAVOURITES {
        let place = rect.cut_left(36.0, 3.0);
        let Some(favourite) = studio.document.favourites().get(index) else {
            Icon::Star.paint(ui.painter(), place.center(), CONTROL);
            continue;
        };
        let (settings, number) = (favourite.settings, (index + 1).to_string());
        let tip = format!(
            "{}, variation {}, k = {}. Right-click to remove it.",
            system_name(&settings),
            settings.variation,
            settings.k
        );
        let (name, ink) = (format!("Favourite {number}"), system_colour(&settings));
        let button = Button::new(&name).text(&number).icon(Icon::Star).tip(&tip).ink(ink);
        let response = button.lit(current == Some(index), ink).show(ui, place);
        if response.clicked() {
            studio.recall(index);
        } else if response.secondary_clicked() {
            studio.remove_favourite(index);
        }
    }
}

fn export(ui: &Ui, rect: Rect, studio: &mut Studio) {
    let button =
        Button::new("Export").tip("Save a MIDI file.").menu().enabled(studio.picture.is_some());
    popup(&button.show(ui, rect), |ui| {
        for (name, what) in [
            ("The phrase", ClipKind::Phrase),
            ("The phrase, a track for each voice", ClipKind::Voices),
            ("The last take", ClipKind::LastTake),
        ] {
            let place = room(ui, 220.0, 24.0);
            if item(ui, place, name, None).clicked() {
                studio.export(what);
                ui.close();
            }
        }
    });
}

/// For hosts whose own frame cannot be dragged.
pub(super) fn resize_grip(ui: &Ui, window: Rect) {
    let corner = window.right_bottom();
    let grip = interact(
        ui,
        Rect::from_two_pos(corner, corner - vec2(11.0, 11.0)),
        "Resize",
        Sense::drag(),
    );
    for reach in [5.0, 9.0] {
        let ends = [corner - vec2(reach, 1.5), corner - vec2(1.5, reach)];
        ui.painter().line_segment(ends, Stroke::new(1.0, FAINT));
    }
    if let Some(point) =
        grip.interact_pointer_pos().filter(|_| grip.drag_delta() != egui::Vec2::ZERO)
    {
        let size = (point - window.min + vec2(5.0, 5.0)).round().clamp(SMALLEST, LARGEST);
        ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size));
    }
    grip.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
}
