//! The main controls: the system, what most songs need, Amount and Variation.

use egui::{Align2, Rect, Stroke, Ui, Vec2, vec2};

use super::mix::MixView;
use super::{more, player, system};
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, GAP, ROW, colour};
use crate::editor::studio::Studio;
use crate::editor::widgets::{
    Button, accent, advised_menu, caption, card, dimmed, explain, knob, menu, slider, stepper,
    title,
};
use crate::phrase::Kind;
use crate::settings::Id;

pub(super) const HEIGHT: f32 = 140.0;
const CAPTION: f32 = 14.0;
/// The width of the controls between the system's and Amount.
const COMMON: f32 = 190.0;
const DIVIDER: f32 = 21.0;
/// Around Amount and Variation, which need less height than the rest.
const INSET: Vec2 = vec2(0.0, 4.0);

const MODES: [&str; 3] = [
    "Changes one note at a time.",
    "Changes several notes at a time, so it fills up sooner.",
    "Makes the same change in each repeat, like a motif.",
];

/// `page` of the other parameters, if there is one, takes the place of all but the system's tabs,
/// Amount and Variation.
pub(super) fn show(
    ui: &mut Ui,
    rect: Rect,
    studio: &mut Studio,
    mix: &mut MixView,
    page: &mut Option<usize>,
) {
    let mut inside = card(ui, rect, 10.0);
    let mut column = inside.cut_right(112.0, 12.0).shrink2(INSET);
    let faint = dimmed(ui, studio, Id::Variation);
    caption(&faint, column.cut_top(CAPTION, 2.0), Align2::CENTER_TOP, "Variation");
    let variation = studio.settings.variation.to_string();
    stepper(ui, column.cut_top(ROW, GAP), studio, Id::Variation, &variation);
    let dice = Button::new("Reroll").icon(Icon::Dice).lit(true, accent(studio));
    let tip = "Another take, and seven more to choose from. Locked bars stay.";
    let obstacle = studio.why_inactive(Id::Variation);
    if dice.show(&faint, column).on_hover_ui(|ui| explain(ui, tip, obstacle)).clicked() {
        studio.reroll();
    }
    knob(ui, inside.cut_right(100.0, 0.0).shrink2(INSET), studio, Id::K, "Amount");
    divide(ui, &mut inside);

    let mut below = inside;
    let mut tabs = below.cut_top(ROW + 2.0, 6.0);
    tabs.max.x -= COMMON + DIVIDER;
    if system::tabs(ui, tabs, studio, page.is_some()) {
        mix.show_faders();
    }
    if let Some(page) = page {
        return more::show(ui, below, studio, page);
    }
    common(ui, inside.cut_right(COMMON, 0.0), studio);
    divide(ui, &mut inside);
    below.max.x = inside.max.x;
    if studio.settings.has_a_player() {
        player::show(ui, below, studio);
    } else if studio.settings.is_mixed() {
        mix.show(ui, below, studio);
    } else {
        system::controls(ui, below, studio, studio.settings.system.kind());
    }
}

fn common(ui: &mut Ui, rect: Rect, studio: &mut Studio) {
    const LINE: f32 = CAPTION + 2.0 + ROW;
    let mut rect = Rect::from_center_size(rect.center(), vec2(rect.width(), 2.0 * LINE + 14.0));
    let second =
        if studio.guests().is_empty() { &[Id::Fills][..] } else { &[Id::Fills, Id::Blend] };
    for ids in [&[Id::Mode, Id::Length], second] {
        for (mut cell, &id) in rect.cut_top(LINE, 14.0).columns(ids.len(), 6.0).zip(ids) {
            title(ui, cell.cut_top(CAPTION, 2.0), studio, id);
            match id {
                Id::Mode => advised_menu(ui, cell, studio, id, &MODES),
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
