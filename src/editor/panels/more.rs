//! Every other parameter, a page at a time.

use egui::{Align2, Rect, Ui};

use crate::editor::look::{CHOSEN, Cut, ROW};
use crate::editor::studio::Studio;
use crate::editor::widgets::{caption, dimmed, knob, menu, segments, switch};
use crate::settings::{Domain, Id};

const PAGES: [(&str, &[Id]); 8] = [
    ("Growing", &[Id::Growth, Id::Ornament, Id::Spread, Id::Align, Id::Rate, Id::Drum]),
    ("Form", &[Id::Shape, Id::Thin, Id::Dynamics, Id::Ending, Id::FillLength, Id::Arrange]),
    ("Seed", &[Id::Blend, Id::Step, Id::Quantize, Id::Mirror, Id::Intervals, Id::Rests]),
    ("Chords", &[Id::Fit, Id::ChordsFrom, Id::Split, Id::PreviewChords]),
    ("Pitch", &[Id::Transpose, Id::Octave, Id::LowNote, Id::HighNote]),
    ("Feel", &[Id::Gate, Id::Swing, Id::Velocity]),
    ("Output", &[Id::Route, Id::Channels, Id::Channel, Id::SoloVoice]),
    ("Playback", &[Id::Evolve, Id::Apply, Id::Thru, Id::Clock, Id::Mute, Id::Bypass]),
];
/// A short page leaves room at its right, and a long one narrows its controls.
const FEWEST_COLUMNS: usize = 5;

pub(super) fn show(ui: &mut Ui, mut rect: Rect, studio: &mut Studio, page: &mut usize) {
    let mut line = rect.cut_top(ROW - 2.0, 4.0);
    caption(ui, line.cut_left(36.0, 0.0), Align2::LEFT_CENTER, "More");
    let tabs = segments(ui, line, &PAGES.map(|(name, _)| name), *page, CHOSEN);
    *page = tabs.iter().position(|tab| tab.clicked()).unwrap_or(*page);

    // The values under the knobs reach into the card's padding.
    rect.max.y += 5.0;
    controls(ui, rect, studio, PAGES[*page].1);
}

fn controls(ui: &mut Ui, rect: Rect, studio: &mut Studio, ids: &[Id]) {
    for (mut cell, &id) in rect.columns(ids.len().max(FEWEST_COLUMNS), 6.0).zip(ids) {
        let parameter = id.parameter();
        if matches!(parameter.domain, Domain::Number { .. } | Domain::Key | Domain::KeyOrOff)
            && id != Id::Channel
        {
            knob(ui, cell, studio, id, parameter.name);
            continue;
        }
        caption(
            &dimmed(ui, studio, id),
            cell.cut_top(14.0, 10.0),
            Align2::CENTER_TOP,
            parameter.name,
        );
        let control = if parameter.domain == Domain::Switch { switch } else { menu };
        control(ui, cell.cut_top(ROW, 0.0), studio, id);
    }
}

#[cfg(test)]
mod tests {
    use egui_kittest::Harness;
    use egui_kittest::kittest::Queryable;

    use super::*;
    use crate::editor::Folders;
    use crate::engine::Shared;

    #[test]
    fn a_page_shows_every_control_however_many_it_has() {
        let ids = [PAGES[0].1, PAGES[2].1].concat();
        let mut studio =
            Studio::new(Shared::new().0, Default::default(), Folders::under("unused".as_ref()));
        let harness = Harness::new_ui(|ui| controls(ui, ui.max_rect(), &mut studio, &ids));
        ids.iter().for_each(|id| _ = harness.get_by_label(id.parameter().name));
    }
}
