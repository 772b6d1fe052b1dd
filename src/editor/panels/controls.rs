//! The main controls: the system, what most songs need, k and Variation.

use egui::{Align2, Rect, Stroke, Ui, Vec2, vec2};

use super::mix::MixView;
use super::{more, system};
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, GAP, ROW, colour};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, accent, caption, card, dimmed, knob, menu, slider, stepper};
use crate::phrase::Kind;
use crate::settings::Id;

pub(super) const HEIGHT: f32 = 166.0;
const CAPTION: f32 = 14.0;
/// The width of the controls between the system's and k.
const COMMON: f32 = 190.0;
const DIVIDER: f32 = 21.0;
/// Around k and Variation, which need less height than the rest.
const INSET: Vec2 = vec2(0.0, 13.0);

/// `page` of the other parameters, if there is one, takes the place of all but the system's tabs,
/// k and Variation.
pub(super) fn show(
    ui: &mut Ui,
    rect: Rect,
    studio: &mut Studio,
    mix: &mut MixView,
    page: &mut Option<usize>,
) {
    let mut inside = card(ui, rect, 12.0);
    let mut column = inside.cut_right(112.0, 12.0).shrink2(INSET);
    caption(ui, column.cut_top(CAPTION, 2.0), Align2::CENTER_TOP, "Variation");
    let variation = studio.settings.variation.to_string();
    stepper(ui, column.cut_top(ROW, 10.0), studio, Id::Variation, &variation);
    let dice = Button::new("Reroll").icon(Icon::Dice).lit(true, accent(studio));
    if dice.tip("Grow another variation. Locked bars stay.").show(ui, column).clicked() {
        studio.reroll();
    }
    knob(ui, inside.cut_right(100.0, 0.0).shrink2(INSET), studio, Id::K, "Amount (k)");
    divide(ui, &mut inside);

    let mut below = inside;
    let mut tabs = below.cut_top(ROW + 2.0, GAP);
    tabs.max.x -= COMMON + DIVIDER;
    if system::tabs(ui, tabs, studio) {
        mix.show_faders();
    }
    if let Some(page) = page {
        return more::show(ui, below, studio, page);
    }
    common(ui, inside.cut_right(COMMON, 0.0), studio);
    divide(ui, &mut inside);
    below.max.x = inside.max.x;
    if studio.settings.is_mixed() {
        mix.show(ui, below, studio);
    } else {
        system::controls(ui, below, studio, studio.settings.system.kind());
    }
}

fn common(ui: &mut Ui, mut rect: Rect, studio: &mut Studio) {
    let last = if studio.is_drums() { Id::Drum } else { Id::Ending };
    for ids in [[Id::Mode, Id::Length], [Id::Fills, Id::Blend], [Id::Rate, last]] {
        for (mut cell, id) in rect.cut_top(CAPTION + 2.0 + ROW, 5.0).columns(2, 6.0).zip(ids) {
            let title = cell.cut_top(CAPTION, 2.0);
            caption(&dimmed(ui, studio, id), title, Align2::LEFT_TOP, id.parameter().name);
            match id {
                Id::Blend => slider(ui, cell, studio, id, colour(Kind::Guest)),
                _ => menu(ui, cell, studio, id),
            }
        }
    }
}

fn divide(ui: &Ui, rect: &mut Rect) {
    let gap = rect.cut_right(DIVIDER, 0.0);
    ui.painter().vline(gap.center().x, gap.y_range(), Stroke::new(1.0, CONTROL));
}
