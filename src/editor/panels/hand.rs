//! The menu of a note or a graft. Pointing at an entry shows in the roll what it would do.

use std::sync::Arc;

use egui::{
    Align2, Color32, CursorIcon, Popup, PopupCloseBehavior, Pos2, Rect, RectAlign, Response, Sense,
    Stroke, Ui, vec2,
};

use crate::editor::icons::Icon;
use crate::editor::look::{BODY, CONTROL, DIMMED, HOVERED, QUIET, RADIUS, TEXT, colour};
use crate::editor::picture::{Mark, Picture};
use crate::editor::roll::Roll;
use crate::editor::studio::{Pending, Studio, Trial};
use crate::editor::widgets::{accent, arrows, heading, interact, label, room, write};
use crate::phrase::{HandEdit, Kind, NotePlace};
use crate::time::Ticks;

const WIDTH: f32 = 176.0;
const LINE: f32 = 22.0;

#[derive(Default)]
pub(super) struct HandMenu {
    open: Option<Offer>,
    /// Each menu is a popup of its own, so that the click that opens one does not close it.
    opened: u32,
    /// The note that the keyboard is on.
    cursor: usize,
    /// The phrase with the edit that is pointed at.
    pub preview: Option<Arc<Picture>>,
}

/// What can be done at one place. It is worked out once, as the menu opens.
struct Offer {
    title: String,
    /// The menu lies beside this, so that it does not hide what changes.
    beside: Rect,
    note: Option<Mark>,
    grafts: Vec<(Kind, HandEdit)>,
    removal: Option<(Kind, HandEdit)>,
    /// What each of those would give. The menu opens when they have come.
    trials: Vec<Trial>,
    trying: Pending<Vec<Trial>>,
    /// An edit that was made here before.
    earlier: Option<HandEdit>,
    bar: u16,
    /// Why nothing can be grafted.
    refusal: Option<&'static str>,
}

impl HandMenu {
    /// Takes the pointer and the keyboard over the roll's notes. Returns the roll's response, and
    /// the time of the note that the keyboard is on.
    pub fn notes(
        &mut self,
        ui: &Ui,
        roll: &Roll,
        picture: &Picture,
        studio: &Studio,
    ) -> (Response, Option<Ticks>) {
        let response = interact(ui, roll.rect, "Phrase notes", Sense::click_and_drag());
        // With Shift the arrows select bars.
        let by = if ui.input(|it| it.modifiers.shift) { 0 } else { arrows(&response).0 };
        let last = picture.marks.len().saturating_sub(1);
        self.cursor = self.cursor.saturating_add_signed(by as isize).min(last);
        let cursor = picture.marks.get(self.cursor).filter(|_| response.has_focus());
        let by_keys = cursor.and_then(|it| roll.place(it.span, it.key)).map(|it| it.center());
        let point = response.interact_pointer_pos().or(by_keys).or(response.hover_pos());
        if let Some(point) = point.filter(|_| !response.dragged()) {
            self.point_at(ui, (response.clone(), point), roll, picture, studio);
        }
        (response, cursor.map(|it| it.at))
    }

    fn point_at(
        &mut self,
        ui: &Ui,
        (response, point): (Response, Pos2),
        roll: &Roll,
        picture: &Picture,
        studio: &Studio,
    ) {
        let marks = picture.marks.iter().map(|mark| (mark.span, mark.key, *mark));
        let nearest = roll.nearest(marks, point);
        roll.light_key(
            ui.painter(),
            nearest.map_or(roll.key_at(point), |it| it.key),
            accent(studio),
        );
        let Some((mark, place)) = nearest.and_then(|it| Some((it, roll.place(it.span, it.key)?)))
        else {
            return;
        };
        if response.clicked() || response.secondary_clicked() {
            let beside = place.with_max_x(place.right().max(place.left() + 110.0));
            self.open(Offer::of_note(studio, picture, mark, beside), studio);
        } else if self.open.is_none() {
            roll.ring(ui.painter(), mark.span, mark.key);
            let (note, name) = (roll.rows.describe(mark.key, mark.velocity), mark.kind.name());
            response
                .on_hover_cursor(CursorIcon::PointingHand)
                .on_hover_text_at_pointer(format!("{note}  ·  {name}"));
        }
    }

    pub fn open_for_graft(&mut self, studio: &Studio, picture: &Picture, graft: u32, place: Rect) {
        let graft = picture.phrase.grafts[graft as usize];
        let bar = bar_of(picture, graft.span.start);
        let mut offer = Offer::new(studio, graft.kind.name().into(), place, bar);
        if let Some(host) = graft.host.filter(|_| offer.refusal.is_none()) {
            offer.offer_removal(studio, graft.kind, host);
            if graft.kind != Kind::Fill {
                offer.offer_grafts(studio, host);
            }
        }
        self.open(offer, studio);
    }

    fn open(&mut self, mut offer: Offer, studio: &Studio) {
        let edits = Vec::from_iter(offer.grafts.iter().chain(&offer.removal).map(|it| it.1));
        offer.trying =
            studio.in_background(|song| edits.into_iter().map(|it| song.try_edit(it)).collect());
        (self.open, self.opened) = (Some(offer), self.opened.wrapping_add(1));
    }

    pub fn show(&mut self, ui: &Ui, roll: &Roll, studio: &mut Studio) {
        let shown = self.preview.take();
        let Some(offer) = &mut self.open else { return };
        offer.trials.extend(offer.trying.take().into_iter().flatten());
        if let Some(mark) = offer.note {
            roll.ring(ui.painter(), mark.span, mark.key);
        }
        if offer.trying.is_awaited() {
            return;
        }
        let (id, mut is_open) = (ui.make_persistent_id(("hand", self.opened)), true);
        Popup::new(id, ui.ctx().clone(), offer.beside, ui.layer_id())
            .open_bool(&mut is_open)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .align(RectAlign::LEFT)
            .align_alternatives(&[RectAlign::RIGHT])
            .gap(10.0)
            .width(WIDTH)
            .show(|ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                self.preview = offer.show(ui, studio);
            });
        if !is_open {
            (self.open, self.preview) = (None, None);
        }
        if shown.as_ref().map(Arc::as_ptr) != self.preview.as_ref().map(Arc::as_ptr) {
            ui.ctx().request_repaint();
        }
    }
}

impl Offer {
    fn new(studio: &Studio, title: String, beside: Rect, bar: u16) -> Self {
        let refusal = if studio.is_locked(bar) {
            Some("This bar is locked. Unlock it to change it.")
        } else {
            (!studio.can_edit_by_hand()).then_some("Grafting by hand needs Guided growth.")
        };
        let (note, grafts, removal, earlier) = (None, Vec::new(), None, None);
        let (trials, trying) = Default::default();
        Self { title, beside, note, grafts, removal, trials, trying, earlier, bar, refusal }
    }

    fn of_note(studio: &Studio, picture: &Picture, mark: Mark, beside: Rect) -> Self {
        let title = format!("{}  ·  {}", picture.rows.name(mark.key), mark.kind.name());
        let mut offer = Self::new(studio, title, beside, bar_of(picture, mark.at));
        offer.note = Some(mark);
        if offer.refusal.is_some() {
            return offer;
        }
        let graft = mark.graft.map(|graft| picture.phrase.grafts[graft as usize]);
        if let Some((kind, host)) = graft.and_then(|graft| Some((graft.kind, graft.host?))) {
            offer.offer_removal(studio, kind, host);
        }
        if let Some(place) = mark.place {
            offer.offer_grafts(studio, place);
            offer.title = format!("Graft on this {}", picture.rows.name(mark.key));
        }
        offer
    }

    fn offer_removal(&mut self, studio: &Studio, kind: Kind, host: NotePlace) {
        self.removal = Some((kind, HandEdit::Remove(host)));
        self.earlier = studio.edit_of(host);
    }

    fn offer_grafts(&mut self, studio: &Studio, note: NotePlace) {
        self.grafts =
            studio.graftable_kinds().map(|kind| (kind, HandEdit::Graft(note, kind))).collect();
        self.earlier = studio.edit_of(note).or(self.earlier);
    }

    /// Returns what the entry under the pointer would give.
    fn show(&self, ui: &mut Ui, studio: &mut Studio) -> Option<Arc<Picture>> {
        heading(ui, WIDTH, &self.title);
        if let Some(refusal) = self.refusal {
            let place = room(ui, WIDTH, 34.0).shrink2(vec2(8.0, 0.0));
            label(ui, place, Align2::LEFT_TOP, refusal, BODY, TEXT);
            return None;
        }
        let mut preview = None;
        let mut act = |ui: &Ui, studio: &mut Studio, response: &Response, trial: &Trial| {
            if response.clicked() {
                studio.edit_by_hand(trial.edit);
                ui.close();
            } else if response.hovered() || response.has_focus() {
                preview.clone_from(&trial.outcome);
            }
        };
        for ((kind, _), trial) in self.grafts.iter().zip(&self.trials) {
            let (name, is_possible) = (kind.name(), trial.outcome.is_some());
            let sign = Sign::Swatch(colour(*kind));
            let response = entry(ui, &format!("Graft {name}"), name, sign, is_possible);
            act(ui, studio, &response, trial);
            response.on_hover_text(match kind {
                _ if is_possible => format!("{}.", kind.meaning()),
                Kind::Figure if studio.figures().is_empty() => "Draw one first, under Mix.".into(),
                _ => "It would add nothing to this note.".into(),
            });
        }
        if !self.grafts.is_empty() {
            let gap = room(ui, WIDTH, 9.0);
            ui.painter().hline(gap.x_range(), gap.center().y, Stroke::new(1.0, CONTROL));
        }
        if let Some(((kind, _), trial)) = self.removal.as_ref().zip(self.trials.last()) {
            let text = format!("Remove the {}", kind.name().to_lowercase());
            let response = entry(ui, "Remove the graft", &text, Sign::Icon(Icon::Close), true);
            act(ui, studio, &response, trial);
        }
        if let Some(earlier) = self.earlier
            && entry(ui, "Take back my edit", "Take back my edit", Sign::Icon(Icon::Undo), true)
                .clicked()
        {
            studio.take_back(|edit| edit == earlier);
            ui.close();
        }
        if entry(ui, "Reroll this bar", "Reroll this bar", Sign::Icon(Icon::Die), true).clicked() {
            studio.reroll_bar(self.bar);
            ui.close();
        }
        preview
    }
}

enum Sign {
    Swatch(Color32),
    Icon(Icon),
}

fn entry(ui: &mut Ui, name: &str, text: &str, sign: Sign, is_enabled: bool) -> Response {
    let rect = room(ui, WIDTH, LINE);
    let response =
        interact(ui, rect, name, if is_enabled { Sense::click() } else { Sense::hover() });
    let mut painter = ui.painter().clone();
    painter.multiply_opacity(if is_enabled { 1.0 } else { DIMMED });
    if is_enabled && response.hovered() {
        painter.rect_filled(rect, RADIUS - 1, HOVERED);
    }
    let centre = rect.left_center() + vec2(15.0, 0.0);
    match sign {
        Sign::Swatch(ink) => {
            _ = painter.rect_filled(Rect::from_center_size(centre, vec2(13.0, 6.0)), 1, ink)
        }
        Sign::Icon(icon) => icon.paint(&painter, centre, QUIET),
    }
    write(&painter, rect.with_min_x(rect.left() + 30.0), Align2::LEFT_CENTER, text, BODY, TEXT);
    response
}

fn bar_of(picture: &Picture, time: Ticks) -> u16 {
    (time / picture.phrase.metre.bar()).clamp(0, u16::MAX.into()) as u16
}
