//! The chord lane over the phrase: a cell for each chord, and a handle on each change.

mod joining;
mod menu;
mod picker;
mod source;
mod suggesting;
mod typing;

use std::sync::Arc;

use egui::{Align2, CursorIcon, Rangef, Rect, Sense, Ui};

use self::picker::name_of;
pub(super) use self::picker::{Picker, Picking};
pub(super) use self::source::{before_any_note, offers, source, typing_button};
pub(super) use self::suggesting::Suggesting;
pub(super) use self::typing::Typing;
use super::overlays::Overlay;
use crate::editor::look::{BODY, CARD, CONTROL, HOVERED, QUIET, SMALL, TEXT, WELL};
use crate::editor::picture::Picture;
use crate::editor::roll::Roll;
use crate::editor::status::sentence;
use crate::editor::studio::{Cell, Pending, Reach, Round, Snapshot, Studio};
use crate::editor::widgets::{accent, interact, label, write};

use crate::phrase::{ChordSource, Unfitted};
use crate::pitch::RootedScale;

use crate::time::{Span, Ticks};

pub(super) const HEIGHT: f32 = 22.0;
/// How far a handle reaches to each side of its change.
const HANDLE: f32 = 3.0;
/// The narrowest cell that has room for handles and a click between them.
const FOR_HANDLES: f32 = 14.0;

#[derive(Default)]
pub(super) struct ChordLane {
    /// The picture that `cells` are of.
    picture: Option<Arc<Picture>>,
    cells: Vec<Cell>,
    picking: Picking,
    drag: Option<ChangeDrag>,
}

/// A change of chord that is being dragged. It is made when the mouse lets go.
struct ChangeDrag {
    round: Pending<Option<Round>>,
    /// The cell that begins at the change.
    cell: usize,
    from: Ticks,
}

impl ChordLane {
    /// `head` is left of the lane.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        [head, rect]: [Rect; 2],
        roll: &Roll,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) {
        menu::show(ui, head, studio, overlay);
        let Some(picture) = studio.picture.clone().filter(|it| it.phrase.chords.is_some()) else {
            *self = Self::default();
            return explain(ui, rect, studio);
        };
        // The song may play on to other chords during a drag, which keeps those that it began on.
        let is_known = self.picture.as_ref().is_some_and(|it| Arc::ptr_eq(it, &picture));
        if !is_known && self.drag.is_none() {
            self.picture = Some(Arc::clone(&picture));
            self.cells = studio.snapshot().map(|song| song.chord_cells()).unwrap_or_default();
        }
        let closed = self.picking.show(ui, studio, overlay);
        self.follow_drag(ui, roll, studio, picture.phrase.metre.beat());

        let is_guess = studio.chords().is_some_and(|it| it.source == ChordSource::Guessed);
        let mut drawn_until = f32::MIN;
        for index in 0..self.cells.len() {
            let cell = self.cells[index].clone();
            let x = roll.x_range(cell.span);
            // However many there are, at most one is drawn for every few pixels.
            if x.span() <= 0.0 || x.max < drawn_until + HANDLE {
                continue;
            }
            drawn_until = x.max;
            let place = Rect::from_x_y_ranges(x, rect.y_range());
            if self.cell(ui, place, index, &picture.phrase.key, is_guess)
                && closed.as_ref().is_none_or(|picker| !picker.is_for(&cell))
            {
                self.picking.opening =
                    studio.in_background(move |song| Picker::open(song, cell, place));
            }
            self.handle(ui, rect, index, roll, studio);
        }
    }

    /// Returns whether it was clicked.
    fn cell(&self, ui: &Ui, place: Rect, index: usize, key: &RootedScale, is_guess: bool) -> bool {
        let cell = &self.cells[index];
        let (name, is_wide) = (name_of(cell.chord, key), place.width() >= FOR_HANDLES);
        let target = place.shrink2((if is_wide { HANDLE } else { 0.0 }, 0.0).into());
        let response = interact(ui, target, &format!("Lane chord {}", index + 1), Sense::click());
        let is_open = self.picking.open.as_ref().is_some_and(|picker| picker.is_for(cell));
        let (fill, ink) = if response.hovered() || is_open {
            (HOVERED, TEXT)
        } else if is_guess || cell.chord.is_none() {
            (CARD.lerp_to_gamma(CONTROL, 0.4), QUIET.lerp_to_gamma(CARD, 0.25))
        } else {
            (CONTROL, TEXT)
        };
        ui.painter().rect_filled(place.with_max_x(place.right() - 1.0), 3, fill);
        if is_wide || (name.len() == 1 && place.width() >= 10.0) {
            let (margin, size) =
                if place.width() > 48.0 { (6.0, BODY) } else { (2.0, SMALL - 1.0) };
            let words = place.with_min_x(place.left() + margin).shrink2((0.0, 2.0).into());
            write(ui.painter(), words, Align2::LEFT_CENTER, &name, size, ink);
        }
        let doubt = if is_guess { " is a guess from the melody" } else { "" };
        response.on_hover_text(format!("{name}{doubt}. Click to pick another.")).clicked()
    }

    /// On the change at the start of a cell.
    fn handle(&mut self, ui: &Ui, lane: Rect, index: usize, roll: &Roll, studio: &Studio) {
        let Some([before, cell]) =
            index.checked_sub(1).and_then(|it| self.cells[it..].first_chunk())
        else {
            return;
        };
        let has_room = [before, cell].iter().all(|it| roll.x_range(it.span).span() >= FOR_HANDLES);
        if !has_room || before.chord == cell.chord {
            return;
        }
        let (x, from) = (roll.x(cell.span.start), cell.span.start);
        let place = Rect::from_x_y_ranges(Rangef::point(x).expand(HANDLE), lane.y_range());
        let response = interact(ui, place, &format!("Start of chord {}", index + 1), Sense::DRAG);
        if response.hovered() || response.dragged() {
            ui.painter().vline(x - 0.5, lane.y_range(), (2.0, accent(studio)));
        }
        if response.drag_started_by(egui::PointerButton::Primary) {
            let round = studio.in_background(Snapshot::round);
            self.drag = Some(ChangeDrag { round, cell: index, from });
        }
        response
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
            .on_hover_text("Drag to move the change. All the way over a chord removes it.");
    }

    fn follow_drag(&mut self, ui: &Ui, roll: &Roll, studio: &mut Studio, beat: Ticks) {
        let Some(drag) = &mut self.drag else { return };
        let [before, after] = &mut self.cells[drag.cell - 1..=drag.cell] else { return };
        let (point, is_down) = ui.input(|it| (it.pointer.latest_pos(), it.pointer.primary_down()));
        if let Some(point) = point {
            let grid = if roll.width_of(Ticks::EIGHTH) >= 8.0 { Ticks::EIGHTH } else { beat };
            // A change that is off the grid stays there until it is really moved.
            let has_moved = (point.x - roll.x(drag.from)).abs() > HANDLE;
            let to = if has_moved { roll.time_at(point.x).round(grid) } else { drag.from };
            let to = to.clamp(before.span.start, after.span.end);
            (before.span.end, after.span.start) = (to, to);
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        if is_down {
            return;
        }
        let (from, to) = (drag.from, after.span.start);
        if from != to
            && let Some(round) = drag.round.wait().flatten()
        {
            let chord = if to > from { before.chord } else { after.chord };
            studio.set_chord(
                &round,
                Span::new(from.min(to), from.max(to)),
                chord,
                Reach::EveryTime,
            );
        }
        (self.drag, self.picture) = (None, None);
    }
}

/// In the place of the chords.
fn explain(ui: &Ui, rect: Rect, studio: &Studio) {
    ui.painter().rect_filled(rect, 3, WELL);
    let reason = studio.why_unfitted().map_or("there are no notes to fit", Unfitted::in_the_window);
    let has_chords = studio.has_progression() || studio.has_played_chords();
    let kept = if has_chords { " Your chords are kept." } else { "" };
    let text = format!("{}.{kept}", sentence(reason));
    label(ui, rect.shrink2((6.0, 2.0).into()), Align2::LEFT_CENTER, &text, SMALL + 0.5, QUIET);
}
