//! Choosing from a list: side by side, from a menu, or on and off.

use egui::{Align2, Color32, Popup, PopupCloseBehavior, Rect, Response, Sense, Ui};

use super::{Button, accent, attach, dimmed, heading, interact, room, write};
use crate::editor::look::{
    BACKDROP, BODY, CONTROL, Cut, GAP, HOVERED, QUIET, RADIUS, ROW, SMALL, TEXT,
};
use crate::editor::studio::Studio;
use crate::settings::{Id, Length, Raw};

/// Buttons side by side, with the chosen one filled.
pub(in crate::editor) fn segments(
    ui: &Ui,
    rect: Rect,
    names: &[&str],
    chosen: usize,
    fill: Color32,
) -> Vec<Response> {
    ui.painter().rect_filled(rect, RADIUS, CONTROL);
    let places = rect.shrink(2.0).columns(names.len(), 1.0);
    let segment = |(index, (place, name))| {
        Button::new(name).flat().lit(index == chosen, fill).show(ui, place)
    };
    places.zip(names.iter().copied()).enumerate().map(segment).collect()
}

/// A parameter's values, each under the name given for it.
pub(in crate::editor) fn segments_of(
    ui: &mut Ui,
    rect: Rect,
    studio: &mut Studio,
    id: Id,
    names: &[&str],
    fill: Color32,
) {
    let ui = dimmed(ui, studio, id);
    for (response, raw) in
        segments(&ui, rect, names, studio.value(id) as usize, fill).iter().zip(0..)
    {
        if response.clicked() {
            studio.set([(id, raw)]);
        }
        attach(response, studio, id);
    }
}

pub(in crate::editor) fn switch(ui: &mut Ui, rect: Rect, studio: &mut Studio, id: Id) {
    let (ui, parameter, is_on) = (dimmed(ui, studio, id), id.parameter(), studio.value(id) != 0);
    let text = parameter.show(&studio.settings);
    let response =
        Button::new(parameter.name).text(&text).lit(is_on, accent(studio)).show(&ui, rect);
    if response.clicked() {
        studio.set([(id, (!is_on).into())]);
    }
    attach(&response, studio, id);
}

/// Opens from a button, and stays until an [`item`] is chosen or the user clicks elsewhere.
pub(in crate::editor) fn popup(button: &Response, contents: impl FnOnce(&mut Ui)) {
    let popup =
        Popup::menu(button).gap(4.0).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.width(600.0).layout(egui::Layout::top_down(egui::Align::Min)).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        contents(ui);
    });
}

/// One line of a menu. `mark` fills it if it is the current choice.
pub(in crate::editor) fn item(ui: &Ui, rect: Rect, name: &str, mark: Option<Color32>) -> Response {
    let response = interact(ui, rect, name, Sense::click());
    let fill = mark.or(response.hovered().then_some(HOVERED)).unwrap_or_default();
    ui.painter().rect_filled(rect, RADIUS - 1, fill);
    let ink = if mark.is_some() { BACKDROP } else { TEXT };
    write(ui.painter(), rect.shrink2((8.0, 0.0).into()), Align2::LEFT_CENTER, name, BODY, ink);
    response
}

/// How a parameter's values are laid out.
#[derive(Clone, Copy)]
pub(in crate::editor) struct ChoiceGrid {
    /// How many of the first values, such as Auto, have a row of their own.
    pub leading: usize,
    pub columns: usize,
}

/// A parameter's values in rows. Returns whether one was chosen.
pub(in crate::editor) fn choices(
    ui: &mut Ui,
    studio: &mut Studio,
    id: Id,
    width: f32,
    ChoiceGrid { leading, columns }: ChoiceGrid,
) -> bool {
    let domain = id.parameter().domain;
    let values: Vec<_> = domain.range().collect();
    let (first, rest) = values.split_at(leading);
    let mut is_chosen = false;
    let rows = rest.chunks(columns).map(|row| (row, columns));
    for (row, columns) in [(first, if leading == 2 { 2 } else { columns })].into_iter().chain(rows)
    {
        if row.is_empty() {
            continue;
        }
        for (place, &raw) in room(ui, width, 24.0).columns(columns, 2.0).zip(row) {
            let mark = (raw == studio.value(id)).then(|| accent(studio));
            if item(ui, place, &domain.show(raw), mark).clicked() {
                studio.set([(id, raw)]);
                is_chosen = true;
            }
        }
    }
    is_chosen
}

/// A parameter's values, each on a line with its `advice`. Choosing one closes the menu.
pub(in crate::editor) fn advised_choices(
    ui: &mut Ui,
    studio: &mut Studio,
    id: Id,
    width: f32,
    advice: &[&str],
) {
    const NAME: f32 = 100.0;
    let domain = id.parameter().domain;
    debug_assert_eq!(advice.len(), domain.range().count());
    for (raw, advice) in domain.range().zip(advice) {
        let (line, is_chosen) = (room(ui, width, 23.0), raw == studio.value(id));
        if item(ui, line, &domain.show(raw), is_chosen.then(|| accent(studio))).clicked() {
            studio.set([(id, raw)]);
            ui.close();
        }
        let (place, ink) =
            (line.with_min_x(line.left() + NAME + GAP), if is_chosen { BACKDROP } else { QUIET });
        write(ui.painter(), place, Align2::LEFT_CENTER, advice, SMALL + 0.5, ink);
    }
}

/// A [`menu`] for values whose names do not explain them.
pub(in crate::editor) fn advised_menu(
    ui: &mut Ui,
    rect: Rect,
    studio: &mut Studio,
    id: Id,
    advice: &[&str],
) {
    popup(&menu_button(ui, rect, studio, id), |ui| advised_choices(ui, studio, id, 420.0, advice));
}

fn menu_button(ui: &mut Ui, rect: Rect, studio: &mut Studio, id: Id) -> Response {
    let (ui, parameter) = (dimmed(ui, studio, id), id.parameter());
    let response =
        Button::new(parameter.name).text(&parameter.show(&studio.settings)).menu().show(&ui, rect);
    attach(&response, studio, id);
    response
}

/// A button that shows a parameter's value, and opens the list of them.
pub(in crate::editor) fn menu(ui: &mut Ui, rect: Rect, studio: &mut Studio, id: Id) {
    let response = menu_button(ui, rect, studio, id);
    let (width, shape) = match id {
        Id::Length => (540.0, ChoiceGrid { leading: 2, columns: 8 }),
        Id::SeedLength => (272.0, ChoiceGrid { leading: 0, columns: 4 }),
        Id::Rate => (180.0, ChoiceGrid { leading: 1, columns: 3 }),
        Id::Step => (120.0, ChoiceGrid { leading: 1, columns: 2 }),
        Id::ChordsFrom => (360.0, ChoiceGrid { leading: 2, columns: 4 }),
        Id::Channel => (144.0, ChoiceGrid { leading: 0, columns: 4 }),
        _ => (rect.width().max(112.0), ChoiceGrid { leading: 0, columns: 1 }),
    };
    popup(&response, |ui| {
        if id == Id::Length {
            usual_lengths(ui, studio, width);
        }
        if choices(ui, studio, id, width, shape) {
            ui.close();
        }
    });
}

fn usual_lengths(ui: &mut Ui, studio: &mut Studio, width: f32) {
    const USUAL: [u8; 4] = [4, 8, 16, 32];
    let line = room(ui, width, ROW + 4.0);
    for (place, length) in line.columns(USUAL.len(), 4.0).zip(USUAL.map(Length::Bars)) {
        let text = Id::Length.parameter().domain.show(length.raw());
        let name = format!("Length {text}");
        let button =
            Button::new(&name).text(&text).lit(length == studio.settings.length, accent(studio));
        if button.show(ui, place).clicked() {
            studio.set([(Id::Length, length.raw())]);
            ui.close();
        }
    }
    ui.add_space(GAP);
    heading(ui, width, "Or any length. Natural and Whole Bars let the growth decide.");
}
