//! The window's parts, from top to bottom, and what each remembers between frames.

mod chords;
mod controls;
mod derivation;
mod drawing;
mod drops;
mod figures;
mod footer;
mod guests;
mod hand;
mod header;
mod help;
mod key;
mod legend;
mod mix;
mod more;
mod overlays;
mod phrase;
mod presets;
mod ruler;
mod seed;
mod shape;
mod system;

use egui::Ui;

use self::drawing::Drawing;
use self::mix::MixView;
use self::overlays::Overlay;
use self::phrase::PhraseView;
use self::presets::PresetMenu;
use super::look::{BACKDROP, Cut, GAP, ROW};
use super::studio::Studio;
use super::{LARGEST, SMALLEST};

#[derive(Default)]
pub(super) struct Panels {
    presets: PresetMenu,
    /// While the seed or a guest is being edited.
    drawing: Option<Drawing>,
    phrase: PhraseView,
    mix: MixView,
    /// The page of the other parameters, while they are shown.
    more: Option<usize>,
    overlay: Option<Overlay>,
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        let window = ui.ctx().content_rect();
        ui.painter().rect_filled(window, 0, BACKDROP);
        // A host may ignore the limits, and the layout holds only within them.
        let whole = egui::Rect::from_min_size(window.min, window.size().clamp(SMALLEST, LARGEST));
        let mut room = whole.shrink(10.0);

        header::show(ui, room.cut_top(ROW, 10.0), studio, &mut self.presets, &mut self.overlay);
        footer::show(ui, room.cut_bottom(ROW, 10.0), studio, &mut self.more);
        controls::show(
            ui,
            room.cut_bottom(controls::HEIGHT, GAP),
            studio,
            &mut self.mix,
            &mut self.more,
        );
        let seed_height =
            if self.drawing.is_some() { (room.height() * 0.6).round() } else { 104.0 };
        let mut seed = room.cut_top(seed_height, GAP);
        let side = seed.cut_right(seed::SIDE, GAP);
        seed::show(ui, [seed, side], studio, &mut self.drawing);
        self.phrase.show(ui, room, studio, &mut self.overlay);

        drops::show(ui, &drops::Targets { seed, guest: side, chords: room }, studio);
        footer::resize_grip(ui, window);
        overlays::show(ui, studio, &mut self.overlay);
        overlays::message(ui, room, studio);
    }
}
