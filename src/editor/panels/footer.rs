//! The bottom line: More, the favourites, and dragging and exporting MIDI.

use egui::{CursorIcon, Rect, Response, Sense, Stroke, Ui, ViewportCommand, vec2};

use super::favourites::Favourites;
use crate::editor::icons::Icon;
use crate::editor::look::{Cut, FAINT, GAP, HOVERED};
use crate::editor::studio::{ClipKind, Studio};
use crate::editor::widgets::{Button, accent, interact, item, popup, room};
use crate::editor::{LARGEST, SMALLEST};

pub(super) const HEIGHT: f32 = 34.0;

pub(super) fn show(
    ui: &Ui,
    mut rect: Rect,
    studio: &mut Studio,
    favourites: &mut Favourites,
    page: &mut Option<usize>,
) {
    let (text, icon) = if page.is_some() { ("Less", Icon::Left) } else { ("More", Icon::Right) };
    let more = Button::new("More").text(text).icon(icon).lit(page.is_some(), HOVERED);
    if more
        .tip("Growth, feel, range, channels and the rest.")
        .show(ui, rect.cut_left(70.0, GAP))
        .clicked()
    {
        *page = page.is_none().then_some(0);
    }
    export(ui, rect.cut_right(80.0, GAP), studio);
    let has_phrase = studio.picture.is_some();
    let phrase = handle("Drag MIDI")
        .tip("Drag the whole part onto a track, or a loop's phrase. Put it at bar 1, or at the bar in its name.")
        .lit(has_phrase, accent(studio))
        .unless(!has_phrase, Studio::NO_SEED);
    drag(phrase.show(ui, rect.cut_right(112.0, GAP)), ClipKind::Phrase, studio);
    let take = handle("Last take")
        .tip("Drag what has just been played, automation and all.")
        .unless(!studio.may_have_a_take(), "nothing has been played yet");
    drag(take.show(ui, rect.cut_right(92.0, GAP)), ClipKind::LastTake, studio);
    favourites.show(ui, rect, studio);
}

fn handle(name: &str) -> Button<'_> {
    Button::new(name).icon(Icon::Grip).draggable()
}

pub(super) fn drag(handle: Response, what: ClipKind, studio: &mut Studio) {
    if handle.drag_started() {
        studio.drag(what);
        // The system takes the drag over, and may keep the button's release to itself.
        handle.ctx.stop_dragging();
    } else if handle.clicked() {
        studio.explain_dragging();
    } else if handle.sense.senses_drag() {
        handle.on_hover_and_drag_cursor(CursorIcon::Grab);
    }
}

fn export(ui: &Ui, rect: Rect, studio: &mut Studio) {
    let button = Button::new("Export").tip("Save a MIDI file.").menu();
    let button = button.unless(studio.picture.is_none(), Studio::NO_SEED);
    popup(&button.show(ui, rect), |ui| {
        let takes = studio.clip_of_takes().filter(|it| it.1 > 1);
        let takes = takes.map(|(what, count)| (format!("{count} takes, a track for each"), what));
        let others = [
            ("The phrase", ClipKind::Phrase),
            ("The phrase, a track for each voice", ClipKind::Voices),
            ("The last take", ClipKind::LastTake),
        ];
        for (name, what) in takes.into_iter().chain(others.map(|(name, it)| (name.to_owned(), it)))
        {
            let place = room(ui, 220.0, 24.0);
            if item(ui, place, &name, None).clicked() {
                studio.export(what);
                ui.close();
            }
        }
    });
}

/// For hosts whose own frame cannot be dragged.
pub(super) fn resize_grip(ui: &Ui, window: Rect) {
    let corner = window.right_bottom();
    let grip =
        interact(ui, Rect::from_two_pos(corner, corner - vec2(11.0, 11.0)), "Resize", Sense::DRAG);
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
