//! The tabs of the top row: the takes, the seed, each guest, and the menu that adds one.

use egui::{Align2, Rect, Ui};

use crate::editor::factory::EXAMPLES;
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, QUIET, SMALL, colour};
use crate::editor::studio::{FilePurpose, Line, Studio};
use crate::editor::widgets::{Button, heading, item, popup, room, write};
use crate::phrase::{Kind, MAX_GUESTS};

const WIDTH: f32 = 200.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tab {
    Takes,
    /// The seed or a guest.
    Line,
    /// One that is to be drawn.
    NewGuest,
}

/// Takes what it needs from the left of `rect`. Returns the tab that was clicked.
pub(super) fn tabs(
    ui: &Ui,
    rect: &mut Rect,
    studio: &mut Studio,
    shows_takes: bool,
) -> Option<Tab> {
    let takes = Button::new("Show the takes").text("Takes").flat().lit(shows_takes, CONTROL);
    let takes = takes.unless(studio.picture.is_none(), Studio::NO_SEED);
    let mut tab = takes.show(ui, rect.cut_left(54.0, 2.0)).clicked().then_some(Tab::Takes);
    let seed = Button::new("Show the seed").text("Seed").flat();
    let seed = seed.tip("What Budwood has heard, how it listens, and other seeds.");
    let seed = seed.lit(studio.line == Line::Seed && !shows_takes, CONTROL);
    if seed.show(ui, rect.cut_left(44.0, 2.0)).clicked() {
        (studio.line, tab) = (Line::Seed, Some(Tab::Line));
    }
    let count = studio.guests().len();
    let shown = count + usize::from(studio.line == Line::Guest(count));
    for index in 0..shown {
        let (name, is_chosen) = (format!("Guest {}", index + 1), studio.line == Line::Guest(index));
        let guest = Button::new(&name).flat().lit(is_chosen, CONTROL).ink(colour(Kind::Guest));
        if guest.show(ui, rect.cut_left(58.0, 2.0)).clicked() {
            (studio.line, tab) = (Line::Guest(index), Some(Tab::Line));
        }
    }
    if shown == MAX_GUESTS {
        return tab;
    }
    let (text, width) = if shown == 0 { ("Guest", 70.0) } else { ("", 24.0) };
    let add = Button::new("Add a guest").text(text).icon(Icon::Plus).flat();
    let add = add.tip("Add a guest: another line, which Blend grafts into the seed.");
    let mut draws = false;
    popup(&add.show(ui, rect.cut_left(width, 0.0)), |ui| draws = sources(ui, studio));
    draws.then_some(Tab::NewGuest).or(tab)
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
