//! The line under the phrase: what each colour is.

use egui::{Align2, Rect, Sense, StrokeKind, Ui, vec2};

use crate::editor::look::{FAINT, LEFT_OUT, QUIET, SMALL, colour};
use crate::editor::picture::Picture;
use crate::editor::widgets::{interact, write};
use crate::phrase::Kind;

pub(super) const HEIGHT: f32 = 14.0;

/// Returns the kind that is pointed at. `hint` is shown at the right if there is room.
pub(super) fn show(ui: &Ui, mut rect: Rect, picture: &Picture, hint: &str) -> Option<Kind> {
    let mut pointed = None;
    for &kind in &picture.kinds {
        let swatch = Rect::from_center_size(rect.left_center() + vec2(5.0, 0.0), vec2(10.0, 5.0));
        ui.painter().rect_filled(swatch, 1, colour(kind));
        let (place, name) = (rect.with_min_x(swatch.right() + 5.0), kind.name());
        let word = write(ui.painter(), place, Align2::LEFT_CENTER, name, SMALL, QUIET);
        let entry = rect.with_max_x(word.right());
        let response = interact(ui, entry, &format!("{name} colour"), Sense::hover());
        if response.on_hover_text(format!("{}.", kind.meaning())).hovered() {
            pointed = Some(kind);
        }
        rect.min.x = word.right() + 12.0;
    }
    if !picture.left_out.is_empty() {
        let swatch = Rect::from_center_size(rect.left_center() + vec2(5.0, 0.0), vec2(10.0, 6.0));
        ui.painter().rect_stroke(swatch, 1, LEFT_OUT, StrokeKind::Inside);
        let place = rect.with_min_x(swatch.right() + 5.0);
        rect.min.x = write(ui.painter(), place, Align2::LEFT_CENTER, "Left out", SMALL, QUIET)
            .right()
            + 12.0;
    }
    if rect.width() > 5.5 * hint.len() as f32 {
        write(ui.painter(), rect, Align2::RIGHT_CENTER, hint, SMALL, FAINT);
    }
    pointed
}
