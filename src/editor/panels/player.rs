//! The Player tab: which part was read, what its player does, and how much is left to a system.

use egui::{Align2, Rect, Ui};

use crate::capture::Part;
use crate::editor::look::{CHOSEN, Cut, GAP, QUIET, ROW, SMALL};
use crate::editor::studio::Studio;
use crate::editor::widgets::{accent, caption, label, menu, segments_of, slider, title};
use crate::settings::{Id, PartChoice};

pub(super) fn show(ui: &mut Ui, mut rect: Rect, studio: &mut Studio) {
    let (mut first, mut last) = (rect.cut_top(ROW, 4.0), rect.cut_bottom(ROW, 4.0));
    let part = studio.phrase().and_then(|it| it.part).filter(|_| studio.picture.is_some());
    title(ui, first.cut_left(42.0, 0.0), studio, Id::Part);
    segments_of(ui, first, studio, Id::Part, &Id::Part.parameter().domain.names(), CHOSEN);

    let read = part.filter(|_| studio.settings.part == PartChoice::Auto);
    let read = read.map(|it| format!("Read as {}. ", it.name())).unwrap_or_default();
    label(ui, rect, Align2::LEFT_CENTER, &format!("{read}{}", what_it_does(part)), SMALL, QUIET);

    title(ui, last.cut_left(42.0, 0.0), studio, Id::Player);
    if studio.settings.is_mixed() {
        caption(ui, last.cut_right(100.0, GAP), Align2::RIGHT_CENTER, "The rest is Mix");
    } else {
        menu(ui, last.cut_right(116.0, 6.0), studio, Id::System);
        caption(ui, last.cut_right(52.0, GAP), Align2::RIGHT_CENTER, "The rest");
    }
    slider(ui, last, studio, Id::Player, accent(studio));
}

fn what_it_does(part: Option<Part>) -> &'static str {
    match part {
        None => "Plays the track as a good player would on another take.",
        Some(Part::Melody) => "Changes a few notes, pushes one, finds another way.",
        Some(Part::Bass) => "Keeps the roots; adds octaves, walks and holes.",
        Some(Part::Keys) => "Keeps the bass; finds other voicings and rhythms.",
        Some(Part::Drums) => "Keeps the backbeat; varies kicks, ghosts and hats.",
    }
}
