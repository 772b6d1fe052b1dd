//! Selecting bars of the phrase, so that takes differ only there.

use egui::{Key, Rect, Response, StrokeKind, Ui};

use crate::editor::look::TEXT;
use crate::editor::roll::Roll;
use crate::editor::studio::{Scope, Studio};
use crate::time::{Span, Ticks};

/// `notes` is the roll's response, and `cursor` the time of the note that the keyboard is on.
pub(super) fn show(
    ui: &Ui,
    notes: &Response,
    roll: &Roll,
    cursor: Option<Ticks>,
    studio: &mut Studio,
) {
    let Some(bar) = studio.phrase().filter(|_| studio.can_edit_by_hand()).map(|it| it.metre.bar())
    else {
        return;
    };
    let last = studio.bars().end.saturating_sub(1);
    let bar_at = |time: Ticks| (time / bar).clamp(0, last.into()) as u16;
    let (origin, pointer) =
        (ui.input(|it| it.pointer.press_origin()), notes.interact_pointer_pos());
    let is_pressed =
        |key| notes.has_focus() && ui.input(|it| it.modifiers.shift && it.key_pressed(key));
    let (selected, before) = (studio.selected_bars(), studio.scope().clone());
    if let Some((from, to)) = origin.zip(pointer).filter(|_| notes.dragged()) {
        let [from, to] = [from, to].map(|it| bar_at(roll.time_at(it.x)));
        studio.select_bars(from.min(to)..from.max(to) + 1);
    } else if let Some(own) = cursor.map(bar_at).filter(|_| is_pressed(Key::ArrowRight)) {
        studio.select_bars(selected.map_or(own..own + 1, |it| it.start..it.end.min(last) + 1));
    } else if let Some(bars) = selected.filter(|_| is_pressed(Key::ArrowLeft)) {
        match bars.len() {
            1 => studio.set_scope(Scope::Whole),
            _ => studio.select_bars(bars.start..bars.end - 1),
        }
    }
    if before != *studio.scope() {
        ui.ctx().request_repaint();
    }
    if let Some(bars) = studio.selected_bars() {
        let x = roll.x_range(Span::new(bar * bars.start.into(), bar * bars.end.into()));
        let place = Rect::from_x_y_ranges(x, roll.rect.y_range());
        if x.span() > 0.0 {
            ui.painter().rect(
                place,
                2,
                TEXT.gamma_multiply(0.06),
                (1.0, TEXT.gamma_multiply(0.5)),
                StrokeKind::Inside,
            );
        }
    }
}
