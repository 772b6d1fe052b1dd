//! Which graft made which notes, on the phrase's time axis. Each graft lies under the one that it
//! stands on.

use egui::{Align2, Mesh, Painter, Rect, Sense, Shape, StrokeKind, Ui};

use crate::editor::look::{BACKDROP, CARD, QUIET, TEXT, colour};
use crate::editor::picture::Picture;
use crate::editor::roll::Roll;
use crate::editor::studio::Studio;
use crate::editor::widgets::{interact, write};
use crate::phrase::{HandEdit, Kind};
use crate::time::{Span, Ticks};

/// Deeper grafts share the last.
const LANES: u8 = 2;
const LANE: f32 = 12.0;
pub(super) const HEIGHT: f32 = LANES as f32 * LANE;

pub(super) struct Lanes {
    /// Those that are wide enough to see, each with its place in the phrase's list.
    bars: Vec<(Rect, u32)>,
    shapes: Vec<Shape>,
    names: Vec<(Rect, String)>,
}

#[derive(Clone, Copy)]
pub(super) struct Pointed {
    pub graft: u32,
    pub place: Rect,
    pub is_clicked: bool,
}

impl Lanes {
    pub fn new(
        picture: &Picture,
        roll: &Roll,
        rect: Rect,
        studio: &Studio,
        is_faded: impl Fn(u32) -> bool,
    ) -> Self {
        let mut lanes = Self { bars: Vec::new(), shapes: Vec::new(), names: Vec::new() };
        let (mut slivers, mut drawn_until) = (Mesh::default(), [f32::MIN; LANES as usize]);
        let grafts = picture.phrase.grafts.iter().zip(&picture.depths).zip(0..);
        let grafts =
            grafts.filter(|((graft, _), _)| rect.height() > 0.0 && graft.kind != Kind::Seed);
        let (bar, locked) = (picture.phrase.metre.bar(), studio.locked_bars());
        let pieces = grafts.flat_map(|((graft, &depth), index)| {
            unlocked(graft.span, bar, &locked).map(move |span| (graft, span, depth, index))
        });
        for (graft, span, depth, index) in pieces {
            let (x, lane) = (roll.x_range(span), depth.min(LANES - 1));
            let drawn_until = &mut drawn_until[usize::from(lane)];
            if x.span() <= 0.0 || (x.span() < 2.0 && x.min < *drawn_until) {
                continue;
            }
            *drawn_until = x.min + 1.0;
            let top = rect.top() + f32::from(lane) * LANE;
            let place = Rect::from_min_size(
                (x.min, top).into(),
                ((x.span() - 1.0).max(1.0), LANE - 1.0).into(),
            );
            let fade = if is_faded(index) { 0.8 } else { 0.15 };
            let fill = colour(graft.kind).lerp_to_gamma(CARD, fade);
            // A graft may lie over an earlier one of its lane, and over that one's name.
            lanes.names.retain(|(words, ..)| !words.shrink(1.0).intersects(place));
            lanes.bars.push((place, index));
            if place.width() < 4.0 {
                slivers.add_colored_rect(place, fill);
                continue;
            }
            lanes.shapes.push(Shape::rect_filled(place, 2, fill));
            if matches!(graft.host.and_then(|it| studio.edit_of(it)), Some(HandEdit::Graft(..))) {
                lanes.shapes.push(Shape::rect_stroke(place, 2, (1.2, TEXT), StrokeKind::Outside));
            }
            let name = name(picture, index);
            let width = 2.0 + 4.8 * name.len() as f32;
            if place.width() > 4.0 + width && depth < LANES {
                let words = place.with_min_x(place.left() + 4.0);
                let right = words.right().min(words.left() + width + 8.0);
                lanes.names.push((words.with_max_x(right), name));
            }
        }
        lanes.shapes.push(Shape::mesh(slivers));
        lanes
    }

    /// The graft under the pointer, which is also explained there.
    pub fn pointed_at(&self, ui: &Ui, rect: Rect, picture: &Picture) -> Option<Pointed> {
        let response = interact(ui, rect, "Grafts", Sense::CLICK);
        let point = response.interact_pointer_pos().or(response.hover_pos())?;
        let &(place, graft) = self.bars.iter().rfind(|(it, _)| it.expand(0.5).contains(point))?;
        let (kind, rule) =
            (picture.phrase.grafts[graft as usize].kind, picture.phrase.rule_name(Some(graft)));
        let is_clicked = response.clicked() || response.secondary_clicked();
        let tip = format!("{} (rule {rule}). Click to change or remove it.", kind.meaning());
        response.on_hover_text_at_pointer(tip);
        Some(Pointed { graft, place, is_clicked })
    }

    pub fn paint(&self, painter: &Painter) {
        painter.extend(self.shapes.iter().cloned());
        for (place, name) in &self.names {
            write(painter, *place, Align2::LEFT_CENTER, name, 9.5, BACKDROP);
        }
    }
}

/// The parts of `span` that are heard. In a `locked` bar the lock's notes play instead.
fn unlocked(span: Span, bar: Ticks, locked: &[u16]) -> impl Iterator<Item = Span> {
    let gaps = locked.iter().map(move |&it| Span::new(bar * it.into(), bar * (i64::from(it) + 1)));
    let gaps = gaps.filter(move |gap| gap.start < span.end && span.start < gap.end);
    let starts = [span.start].into_iter().chain(gaps.clone().map(|gap| gap.end));
    let ends = gaps.map(|gap| gap.start).chain([span.end]);
    starts.zip(ends).filter(|(start, end)| start < end).map(|(start, end)| Span::new(start, end))
}

/// An outline where a hand has removed a fill. A click brings the fill back.
pub(super) fn removed_fills(ui: &Ui, rect: Rect, roll: &Roll, studio: &mut Studio) {
    let Some(metre) = studio.phrase().map(|phrase| phrase.metre) else { return };
    for (bar, edit) in studio.removed_fills() {
        let end = metre.bar() * (i64::from(bar) + 1);
        let x = roll.x_range(Span::new(end - metre.bar().scaled(1, 2), end));
        if x.span() <= 0.0 || rect.height() == 0.0 {
            continue;
        }
        let place = Rect::from_x_y_ranges(x, rect.bottom() - LANE..=rect.bottom() - 1.0);
        let name = format!("Removed fill {}", u32::from(bar) + 1);
        let response = interact(ui, place, &name, Sense::click());
        let ink = if response.hovered() { TEXT } else { QUIET };
        ui.painter().rect(place, 2, CARD, (1.0, ink), StrokeKind::Inside);
        if place.width() > 30.0 {
            write(ui.painter(), place, Align2::CENTER_CENTER, "no fill", 9.5, ink);
        }
        if response.on_hover_text("You removed this fill. Click to bring it back.").clicked() {
            studio.take_back(|it| it == edit);
        }
    }
}

fn name(picture: &Picture, graft: u32) -> String {
    match picture.phrase.grafts[graft as usize].kind {
        Kind::Custom | Kind::Guest => picture.phrase.rule_name(Some(graft)).to_owned(),
        kind => kind.name().to_lowercase(),
    }
}
