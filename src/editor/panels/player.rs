//! The Player tab: what this part's player does, the usual jobs, and how much is left to a system.

use egui::{Align2, Rect, Ui};

use crate::capture::Part;
use crate::editor::look::{BODY, CHOSEN, Cut, GAP, ROW, TEXT};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, accent, caption, label, menu, slider, title};
use crate::formats::factory::{self, FactoryPreset};
use crate::settings::Id;

pub(super) fn show(ui: &mut Ui, mut rect: Rect, studio: &mut Studio) {
    let (first, mut last) = (rect.cut_top(ROW - 4.0, 4.0), rect.cut_bottom(ROW, 6.0));
    let part = studio.phrase().map(|it| it.heard_as);
    label(ui, first, Align2::LEFT_CENTER, what_it_does(part), BODY, TEXT);
    let presets = part.into_iter().flat_map(usual_presets).filter_map(named);
    for (place, preset) in rect.columns(3, 4.0).zip(presets) {
        let (name, is_loaded) = (format!("Try {}", preset.name), studio.has_loaded(preset.name));
        let button = Button::new(&name).text(preset.name).tip(preset.description);
        if button.lit(is_loaded, CHOSEN).show(ui, place).clicked() {
            studio.load_factory_preset(if is_loaded { factory::DEFAULT } else { preset });
        }
    }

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
        Some(Part::Melody) => "A singer: changes a few notes, pushes one, finds another way.",
        Some(Part::Bass) => "A bassist: keeps the roots; adds octaves, walks and holes.",
        Some(Part::Keys) => "A pianist: keeps the bass; finds other voicings and rhythms.",
        Some(Part::Drums) => "A drummer: keeps the backbeat; varies kicks, ghosts and hats.",
    }
}

fn usual_presets(part: Part) -> [&'static str; 3] {
    match part {
        Part::Melody => ["Thirds above a melody", "Call and answer", "Whole song, lightly"],
        Part::Bass => ["Walking the chords", "Octave bass", "Whole song, lightly"],
        Part::Keys => ["Broken chords", "Gated pad", "Whole song, lightly"],
        Part::Drums => ["Fill every four bars", "Ghost notes", "Whole song, lightly"],
    }
}

/// `factory::find` folds every name to match what is typed, which is too much for each frame.
fn named(name: &str) -> Option<&'static FactoryPreset> {
    factory::all().find(|it| it.name == name)
}

#[test]
fn the_usual_presets_exist_and_are_for_their_part() {
    for (part, name) in
        Part::ALL.into_iter().flat_map(|it| usual_presets(it).map(|name| (it, name)))
    {
        assert!(named(name).is_some_and(|it| it.parts.contains(&part)), "{name}");
    }
}
