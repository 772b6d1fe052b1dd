//! The buttons that say where the chords come from, and lead to better ones.

use egui::{Color32, Rect, Ui};

use super::joining::{JOIN, join};
use super::suggesting::Suggesting;
use super::typing::Typing;
use crate::editor::icons::Icon;
use crate::editor::look::{CHORD_TONE, Cut, TEXT};
use crate::editor::panels::overlays::Overlay;
use crate::editor::studio::Studio;
use crate::editor::widgets::Button;
use crate::phrase::ChordSource;
use crate::text::counted;

/// In a few words. They are blue where the song's own chords would be better.
pub(in crate::editor::panels) fn source(studio: &Studio) -> (String, Color32) {
    let others = studio.company.joined;
    let (text, ink) = match studio.chords().map(|chords| chords.source) {
        Some(ChordSource::Played) => ("played chords", TEXT),
        _ if studio.is_joined() && others > 0 => {
            return (format!("chords of {}", counted(others + 1, "track")), TEXT);
        }
        _ if studio.has_example_chords() => ("the example's chords", CHORD_TONE),
        _ if studio.has_progression() => ("your chords", TEXT),
        Some(ChordSource::Guessed) => ("guessed chords", CHORD_TONE),
        Some(ChordSource::Read | ChordSource::Progression) => ("its own chords", TEXT),
        None if studio.is_drums() => ("the song's chart", TEXT),
        None => ("type the chords", CHORD_TONE),
    };
    (text.to_owned(), ink)
}

pub(in crate::editor::panels) fn typing_button(
    ui: &Ui,
    place: Rect,
    (text, ink): (String, Color32),
    studio: &mut Studio,
    overlay: &mut Option<Overlay>,
) {
    let button = Button::new("Type chords").text(&text).icon(Icon::Pencil).ink(ink).flat();
    if button.tip("Type or paste the song's chords, such as Am F C G.").show(ui, place).clicked() {
        *overlay = Some(Overlay::Chords(Typing::of(studio)));
    }
}

/// Another track's chart, or suggestions. It takes what it needs of `room`.
pub(in crate::editor::panels) fn offers(
    ui: &Ui,
    mut room: Rect,
    studio: &mut Studio,
    overlay: &mut Option<Overlay>,
) {
    let offers = studio.offers();
    if !offers.is_empty() {
        join(ui, room.cut_left(JOIN, 4.0), studio, &offers);
    }
    let is_a_guess = studio.chords().is_some_and(|it| it.source == ChordSource::Guessed);
    let suggest = Button::new("Suggest chords").flat().ink(CHORD_TONE);
    let suggest = suggest.tip("Hear six progressions under this melody.");
    if is_a_guess && room.width() >= 108.0 && suggest.show(ui, room.cut_left(108.0, 0.0)).clicked()
    {
        *overlay = Some(Overlay::Suggestions(Suggesting::of(studio)));
    }
}

/// In the middle of `line`, under the welcome.
pub(in crate::editor::panels) fn before_any_note(ui: &Ui, line: Rect, studio: &mut Studio) {
    let offers = studio.offers();
    if !offers.is_empty() {
        join(
            ui,
            Rect::from_center_size(line.center(), (JOIN, line.height()).into()),
            studio,
            &offers,
        );
    }
}
