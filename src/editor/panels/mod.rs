//! The window's parts, from top to bottom, and what each remembers between frames.

mod chords;
mod controls;
mod derivation;
mod drawing;
mod drops;
mod favourites;
mod figures;
mod focus;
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
mod player;
mod presets;
mod reading;
mod ruler;
mod section;
mod seed;
mod selection;
mod shape;
mod song;
mod status;
mod system;
mod takes;
mod zoom;

use egui::{Rect, Ui};

use self::drawing::Drawing;
use self::favourites::Favourites;
use self::focus::Focus;
use self::guests::Tab;
use self::mix::MixView;
use self::overlays::Overlay;
use self::phrase::PhraseView;
use self::presets::PresetMenu;
use self::takes::TakesView;
use super::look::{BACKDROP, Cut, GAP, ROW};
use super::studio::{Line, Scope, Studio};
use super::widgets::card;
use super::{LARGEST, SMALLEST};

/// Between two cards.
const SEAM: f32 = 6.0;

#[derive(Default)]
pub(super) struct Panels {
    presets: PresetMenu,
    /// While the seed or a guest is being edited.
    drawing: Option<Drawing>,
    /// Whether the seed was asked for in the place of the takes.
    shows_the_seed: bool,
    /// The takes' scope as of the last frame.
    scope: Scope,
    takes: TakesView,
    focus: Focus,
    phrase: PhraseView,
    mix: MixView,
    favourites: Favourites,
    /// The page of the other parameters, while they are shown.
    more: Option<usize>,
    overlay: Option<Overlay>,
}

impl Panels {
    #[cfg(feature = "benchmarks")]
    pub fn show_the_song(&mut self) {
        self.phrase.song = Some(Default::default());
    }

    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        let window = ui.ctx().content_rect();
        ui.painter().rect_filled(window, 0, BACKDROP);
        // A host may ignore the limits, and the layout holds only within them.
        let whole = Rect::from_min_size(window.min, window.size().clamp(SMALLEST, LARGEST));
        let mut room = whole.shrink(GAP);
        // For the grip.
        room.max.y -= 2.0;

        header::show(ui, room.cut_top(ROW, GAP), studio, &mut self.presets, &mut self.overlay);
        let (footer, was_closed) = (room.cut_bottom(footer::HEIGHT, SEAM), self.more.is_none());
        footer::show(ui, footer, studio, &mut self.favourites, &mut self.more);
        // In a low window the seed's larger roll takes the controls' room.
        let is_low = whole.height() < 760.0;
        self.drawing.take_if(|_| is_low && was_closed && self.more.is_some());
        if self.drawing.is_some() && is_low {
            self.more = None;
        } else {
            let place = room.cut_bottom(controls::HEIGHT, SEAM);
            controls::show(ui, place, studio, &mut self.mix, &mut self.more);
        }
        let seed_height = match self.drawing {
            Some(_) => room.height() * 0.6,
            None => (room.height() * 0.225).clamp(82.0, 140.0),
        };
        let top = room.cut_top(seed_height.round(), SEAM);
        let mut seed = top;
        let side = seed.cut_right(seed::SIDE, SEAM);
        self.takes_or_seed(ui, [top, seed, side], studio);
        self.phrase.show(ui, room, studio, &mut self.overlay);

        drops::show(ui, &drops::Targets { seed, guest: side, chords: room }, studio);
        footer::resize_grip(ui, window);
        overlays::show(ui, studio, &mut self.overlay);
        overlays::message(ui, room, studio, self.overlay.as_ref());
        self.focus.end_frame(ui);
    }

    /// The takes have all of the `top` row, and the seed has it as two cards.
    fn takes_or_seed(&mut self, ui: &mut Ui, [top, seed, side]: [Rect; 3], studio: &mut Studio) {
        let is_selecting = self.scope != *studio.scope() && *studio.scope() != Scope::Whole;
        self.scope.clone_from(studio.scope());
        let has_a_phrase = studio.picture.is_some();
        self.shows_the_seed |= self.drawing.is_some();
        let shows_takes = has_a_phrase && !self.shows_the_seed;
        if shows_takes {
            // A guest that comes does not hide them.
            studio.line = Line::Seed;
        }
        let mut inside = card(ui, if shows_takes { top } else { seed }, 6.0);
        let mut title = inside.cut_top(20.0, 3.0);
        let tab = guests::tabs(ui, &mut title, studio, shows_takes);
        if tab == Some(Tab::NewGuest) {
            self.drawing = Some(Drawing::of(studio, None));
        }
        if shows_takes {
            title.min.x += 2.0 * GAP;
            self.takes.show(ui, title, inside, studio);
        } else {
            seed::show(ui, [title, inside, side], studio, &mut self.drawing);
        }
        match tab {
            Some(Tab::Line | Tab::NewGuest) => self.shows_the_seed = true,
            _ if is_selecting || tab == Some(Tab::Takes) => {
                (self.shows_the_seed, self.drawing, studio.line) = (false, None, Line::Seed);
            }
            _ => return,
        }
        ui.ctx().request_repaint();
    }
}
