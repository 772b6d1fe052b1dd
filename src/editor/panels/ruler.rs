//! The line over the phrase: each bar's number, its lock and its die.

use egui::{Align2, Color32, Rect, Sense, Ui, pos2};

use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, FAINT, QUIET, SMALL, TEXT};
use crate::editor::roll::Roll;
use crate::editor::studio::Studio;
use crate::editor::widgets::{accent, interact, write};
use crate::time::Metre;

/// The narrowest bars that have room for a lock, for a die too, and for both beside a number. In a
/// bar with no die, a note's menu rerolls it.
const FOR_A_LOCK: f32 = 11.0;
const FOR_A_DIE: f32 = 26.0;
const FOR_ALL: f32 = 50.0;
const DIE: f32 = 14.0;

pub(super) fn show(ui: &Ui, rect: Rect, roll: &Roll, studio: &mut Studio, metre: Metre) {
    let width = roll.width_of(metre.bar());
    let has_locks = width >= FOR_A_LOCK;
    // Between narrow bars the numbers give way to the locks when the pointer comes.
    let shows_every_lock = has_locks && (width >= FOR_ALL || ui.rect_contains_pointer(rect));
    let first = studio.phrase().map_or(1, |it| it.first_bar_number());

    let is_hidden = |studio: &Studio, bar| {
        has_locks && width < FOR_ALL && (shows_every_lock || studio.is_locked(bar as u16))
    };
    for (bar, span) in roll.bars(metre, FOR_A_DIE).filter(|&(bar, _)| !is_hidden(studio, bar)) {
        let place = rect.with_min_x(roll.x_range(span).min + (width / 8.0).min(5.0));
        if place.width() > 16.0 {
            write(
                ui.painter(),
                place,
                Align2::LEFT_CENTER,
                &(first + bar).to_string(),
                SMALL,
                QUIET,
            );
        }
    }
    for (bar, span) in roll.bars(metre, FOR_A_LOCK).filter(|_| has_locks) {
        let x = roll.x_range(span);
        let cell = Rect::from_x_y_ranges(x.min..=x.max - 1.0, rect.y_range());
        let Ok(bar) = u16::try_from(bar) else { break };
        if cell.width() >= FOR_A_LOCK - 2.0 {
            let indent = if width >= FOR_ALL {
                15.0 + 6.0 * (first + i64::from(bar)).to_string().len() as f32
            } else {
                if width >= FOR_A_DIE { 6.0 } else { width / 2.0 }
            };
            if studio.is_locked(bar) {
                let column = cell.with_max_y(roll.rect.bottom());
                ui.painter().rect_filled(column, 3, accent(studio).gamma_multiply(0.09));
            }
            let (number, end) = (first + i64::from(bar), cell.left() + indent + 7.0);
            let has_a_die = width >= FOR_A_DIE && end + DIE - 3.0 <= cell.right();
            let for_the_lock = if has_a_die { cell.with_max_x(end) } else { cell };
            lock(ui, (for_the_lock, indent), studio, (bar, number), shows_every_lock);
            if has_a_die && shows_every_lock && studio.can_edit_by_hand() && !studio.is_locked(bar)
            {
                die(
                    ui,
                    cell.with_min_x(end).with_max_x(cell.right().min(end + DIE)),
                    studio,
                    (bar, number),
                );
            }
        }
    }
}

/// `bar` counts from 0 in the phrase, and `number` is what the ruler calls it.
fn die(ui: &Ui, cell: Rect, studio: &mut Studio, (bar, number): (u16, i64)) {
    let response = interact(ui, cell, &format!("Reroll bar {number}"), Sense::click());
    let (ink, tip) = if studio.is_rerolled(bar) {
        (accent(studio), "Reroll this bar again. Right-click to have it as it was.")
    } else {
        (FAINT, "Reroll this bar alone.")
    };
    let ink = if response.hovered() { TEXT } else { ink };
    Icon::Die.paint(ui.painter(), cell.center() - egui::vec2(0.0, 0.5), ink);
    let response = response.on_hover_text(tip);
    if response.clicked() {
        studio.reroll_bar(bar);
    } else if response.secondary_clicked() {
        studio.take_back_reroll(bar);
    }
}

/// The whole cell takes the click.
fn lock(
    ui: &Ui,
    (cell, indent): (Rect, f32),
    studio: &mut Studio,
    (bar, number): (u16, i64),
    shows_if_open: bool,
) {
    let response = interact(ui, cell, &format!("Lock bar {number}"), Sense::click());
    let (icon, ink, tip) = if studio.is_locked(bar) {
        (Icon::Locked, accent(studio), "Let this bar change again.")
    } else {
        let ink = if shows_if_open { FAINT } else { Color32::TRANSPARENT };
        (
            Icon::Unlocked,
            if response.hovered() { TEXT } else { ink },
            "Keep this bar while the rest is rerolled.",
        )
    };
    if response.hovered() {
        ui.painter().rect_stroke(cell, 3, (1.0, CONTROL), egui::StrokeKind::Inside);
    }
    if indent < cell.width() {
        icon.paint(ui.painter(), pos2(cell.left() + indent, cell.center().y - 1.0), ink);
    }
    if response.on_hover_text(tip).clicked() {
        studio.toggle_lock(bar);
    }
}
