//! The buttons that say where the chords come from, and lead to better ones.

use egui::{Rect, Ui};

use super::joining::{JOIN, join};
use super::suggesting::Suggesting;
use super::typing::Typing;
use crate::editor::icons::Icon;
use crate::editor::look::{CHORD_TONE, Cut, GAP, ROW};
use crate::editor::panels::overlays::Overlay;
use crate::editor::studio::Studio;
use crate::editor::widgets::Button;

use crate::phrase::{ChordSource, Unfitted};
use crate::text::counted;

/// Over the phrase. It takes what it needs of `room`.
pub(in crate::editor::panels) fn source(
    ui: &Ui,
    mut room: Rect,
    studio: &mut Studio,
    overlay: &mut Option<Overlay>,
) {
    let (source, offers) = (studio.chords().map(|chords| chords.source), studio.offers());
    let is_a_guess = source == Some(ChordSource::Guessed);
    if !offers.is_empty() {
        join(ui, room.cut_left(JOIN, 4.0), studio, &offers);
    }
    let shared = shared_with(studio);
    let (text, width): (_, f32) = match source {
        Some(ChordSource::Played) => ("Played chords", 118.0),
        _ if studio.is_joined() => (shared.as_str(), 196.0),
        Some(ChordSource::Guessed | ChordSource::Read) if !offers.is_empty() => {
            ("Give chords", 104.0)
        }
        Some(ChordSource::Guessed) => ("Chords are guessed: give the real ones", 256.0),
        Some(ChordSource::Read) => ("Chords from the seed", 160.0),
        Some(ChordSource::Progression) if studio.has_example_chords() => {
            ("The example's chords: give your own", 244.0)
        }
        Some(ChordSource::Progression) => ("Your chords", 104.0),
        None if studio.has_progression() => ("Your chords", 104.0),
        None if studio.why_unfitted() == Some(Unfitted::Off) => ("Give chords", 104.0),
        None => return,
    };
    let button = typing_button(text).flat();
    let button = if is_a_guess && offers.is_empty() { button.ink(CHORD_TONE) } else { button };
    let place = room.cut_left(width.min(room.width()), 0.0);
    if place.width() > 60.0 && button.show(ui, place).clicked() {
        *overlay = Some(Overlay::Chords(Typing::of(studio)));
    }
    let suggest = Button::new("Suggest chords").text("Suggest").flat().ink(CHORD_TONE);
    let suggest = suggest.tip("Hear six progressions under this melody.");
    if is_a_guess && room.width() >= 64.0 && suggest.show(ui, room.cut_left(64.0, 0.0)).clicked() {
        *overlay = Some(Overlay::Suggestions(Suggesting::of(studio)));
    }
}

/// In the middle of `line`, under the welcome.
pub(in crate::editor::panels) fn before_any_note(
    ui: &Ui,
    line: Rect,
    studio: &mut Studio,
    overlay: &mut Option<Overlay>,
) {
    const WIDTH: f32 = 220.0;
    let offers = studio.offers();
    let width = WIDTH + if offers.is_empty() { 0.0 } else { JOIN + GAP };
    let mut line = Rect::from_center_size(line.center(), (width, ROW).into());
    if !offers.is_empty() {
        join(ui, line.cut_left(JOIN, GAP), studio, &offers);
    }
    let text = match (studio.is_joined(), studio.has_progression()) {
        (true, _) => shared_with(studio),
        (_, true) => "Your chords are ready".to_owned(),
        _ => "Type the song's chords".to_owned(),
    };
    if typing_button(&text).flat().show(ui, line).clicked() {
        *overlay = Some(Overlay::Chords(Typing::of(studio)));
    }
}

fn typing_button(text: &str) -> Button<'_> {
    Button::new("Type chords")
        .text(text)
        .icon(Icon::Pencil)
        .tip("Type or paste the song's chords, such as Am F C G.")
}

fn shared_with(studio: &Studio) -> String {
    match studio.company.joined {
        0 => "Your chords".to_owned(),
        others => format!("Chords shared by {}", counted(others + 1, "track")),
    }
}
