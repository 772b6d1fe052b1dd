//! The tabs over the small roll: the seed, each guest, and the menu that adds one.

use egui::{Align2, Rect, Ui};

use crate::editor::factory::EXAMPLES;
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, QUIET, SMALL, colour};
use crate::editor::studio::{FilePurpose, Line, Studio};
use crate::editor::widgets::{Button, heading, item, popup, room, write};
use crate::phrase::{Kind, MAX_GUESTS};

const WIDTH: f32 = 200.0;

/// Takes what it needs from the left of `rect`. Returns whether a new guest is to be drawn.
pub(super) fn tabs(ui: &Ui, rect: &mut Rect, studio: &mut Studio) -> bool {
    let seed = Button::new("Show the seed").text("Seed").flat();
    if seed.lit(studio.line == Line::Seed, CONTROL).show(ui, rect.cut_left(48.0, 2.0)).clicked() {
        studio.line = Line::Seed;
    }
    let count = studio.guests().len();
    let shown = count + usize::from(studio.line == Line::Guest(count));
    for index in 0..shown {
        let (name, is_chosen) = (format!("Guest {}", index + 1), studio.line == Line::Guest(index));
        let tab = Button::new(&name).flat().lit(is_chosen, CONTROL).ink(colour(Kind::Guest));
        if tab.show(ui, rect.cut_left(58.0, 2.0)).clicked() {
            studio.line = Line::Guest(index);
        }
    }
    if shown == MAX_GUESTS {
        return false;
    }
    let (text, width) = if shown == 0 { ("Guest", 70.0) } else { ("", 24.0) };
    let add = Button::new("Add a guest").text(text).icon(Icon::Plus).flat();
    let add = add.tip("Add a guest: another line, which Blend grafts into the seed.");
    let mut draws = false;
    popup(&add.show(ui, rect.cut_left(width, 0.0)), |ui| draws = sources(ui, studio));
    draws
}

fn sources(ui: &mut Ui, studio: &mut Studio) -> bool {
    let line = |ui: &mut Ui, name: &str| {
        let place = room(ui, WIDTH, 24.0);
        let is_clicked = item(ui, place, name, None).clicked();
        if is_clicked {
            ui.close();
        }
        is_clicked
    };
    heading(ui, WIDTH, "Another line to blend in");
    if line(ui, "From a MIDI file…") {
        studio.open_dialog(FilePurpose::Guest);
    }
    let draws = line(ui, "Draw or type one");
    if draws {
        studio.line = Line::Guest(studio.guests().len());
    }
    if studio.picture.is_some() && line(ui, "Keep the seed as a guest") {
        studio.keep_seed_as_guest();
    }
    if studio.picture.is_some() && line(ui, "Keep the phrase as a guest") {
        studio.keep_phrase_as_guest();
    }
    let title = room(ui, WIDTH, 28.0).shrink2((8.0, 4.0).into());
    write(ui.painter(), title, Align2::LEFT_BOTTOM, "Examples", SMALL, QUIET);
    for (name, example) in EXAMPLES {
        if line(ui, name) {
            studio.add_example_as_guest(example);
        }
    }
    draws
}
