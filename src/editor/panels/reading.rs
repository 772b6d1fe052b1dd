//! What Budwood has read, in one line: the part, the key and the chords. A click corrects each.

use egui::{Align2, Rect, Ui};

use super::overlays::Overlay;
use super::{chords, key};
use crate::editor::look::{BODY, CONTROL, Cut, QUIET, RADIUS, TEXT};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, advised_choices, attach, popup, width_of, write};
use crate::settings::{Id, PartChoice};

const PARTS: [&str; 6] = [
    "Reads it from the track's notes and name.",
    "A tune: a few notes change, and it stays the tune.",
    "Keeps the root on each change of chord.",
    "Chords, held, struck or broken.",
    "Every key is a piece of the kit.",
    "No player: the four systems, alike on every part.",
];
const PADDING: f32 = 16.0;
const DOT: f32 = 6.0;

pub(super) fn show(ui: &Ui, rect: Rect, studio: &mut Studio, overlay: &mut Option<Overlay>) {
    let part = match (studio.settings.part, studio.phrase()) {
        (PartChoice::Auto, None) => "Any part".to_owned(),
        (PartChoice::Auto, Some(phrase)) => phrase.heard_as.name().to_owned(),
        _ => Id::Part.parameter().show(&studio.settings),
    };
    let (key, chords) = (key::title(studio), chords::source(studio));
    let width = |text: &str| width_of(ui, text, BODY) + PADDING;
    let (for_the_part, for_the_chords) = (width(&part), width(&chords.0) + 19.0);
    let others = for_the_part + for_the_chords + 2.0 * DOT;
    let for_the_key = width(&key).min(rect.width() - others);
    let mut line = rect.with_min_x(rect.right() - others - for_the_key);
    ui.painter().rect_filled(line, RADIUS, CONTROL);
    let mut next = |width| {
        let place = line.cut_left(width, 0.0);
        write(ui.painter(), line.cut_left(DOT, 0.0), Align2::CENTER_CENTER, "·", BODY, QUIET);
        place
    };

    let button = Button::new("Part").text(&part).ink(TEXT).flat().show(ui, next(for_the_part));
    attach(&button, studio, Id::Part);
    popup(&button, |ui| advised_choices(ui, studio, Id::Part, 400.0, &PARTS));
    key::show(ui, next(for_the_key), &key, studio);
    chords::typing_button(ui, line, chords, studio, overlay);
}
