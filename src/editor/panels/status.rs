//! The status, in words beside a dot.

use egui::{Align2, Rect, Ui};

use crate::editor::look::{BODY, Cut, FAINT, GAP, LARGE, QUIET, ROW, SMALL, TEXT, WARNING};
use crate::editor::status::{Status, Tone};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, accent, label, width_of};
use crate::settings::{Id, Input, Raw};

/// With its hint under it.
pub(super) fn block(ui: &Ui, mut rect: Rect, studio: &mut Studio) {
    let status = Status::of(studio);
    offer(ui, &mut rect, &status, studio);
    title(ui, rect.cut_top(18.0, 1.0), &status, LARGE - 1.0, studio);
    rect.min.x += 15.0;
    let place = rect.with_max_y(rect.bottom().min(rect.top() + 26.0) + 4.0);
    label(ui, place, Align2::LEFT_TOP, &status.hint, SMALL + 0.5, QUIET);
}

/// With its hint beside it.
pub(super) fn line(ui: &Ui, mut rect: Rect, studio: &mut Studio) {
    let status = Status::of(studio);
    offer(ui, &mut rect, &status, studio);
    // The hint stands still while the bars are counted.
    let width = (width_of(ui, &status.title, BODY) + 17.0).max(132.0);
    title(ui, rect.cut_left(width, GAP), &status, BODY, studio);
    label(ui, rect, Align2::LEFT_CENTER, &status.hint, SMALL, QUIET);
}

fn offer(ui: &Ui, rect: &mut Rect, status: &Status, studio: &mut Studio) {
    if status.offers_to_play_on {
        let button = Button::new("Play on")
            .tip("Keep playing when the track rests. It sets Input to Latch.");
        let place = rect.cut_right(62.0, 6.0).with_max_y(rect.bottom().min(rect.top() + ROW));
        if button.show(ui, place).clicked() {
            studio.set([(Id::Input, Input::Latch.raw())]);
        }
    }
}

fn title(ui: &Ui, mut line: Rect, status: &Status, size: f32, studio: &Studio) {
    let (dot, ink) = match status.tone {
        Tone::Resting => (FAINT, TEXT),
        Tone::Active => (accent(studio), TEXT),
        Tone::Warning => (WARNING, WARNING),
    };
    ui.painter().circle_filled(line.cut_left(10.0, 5.0).center(), 4.0, dot);
    label(ui, line, Align2::LEFT_CENTER, &status.title, size, ink);
}
