//! Which graft made which notes, on the phrase's time axis. Each graft lies under the one that it
//! stands on.

use egui::{Align2, Color32, Mesh, Painter, Rect, Sense, Shape, Ui};

use crate::editor::factory::kind_name;
use crate::editor::look::{BACKDROP, CARD, CONTROL, QUIET, colour};
use crate::editor::picture::Picture;
use crate::editor::roll::Roll;
use crate::editor::widgets::{interact, write};
use crate::phrase::Kind;

/// Deeper grafts share the last.
const LANES: u8 = 3;
const LANE: f32 = 12.0;
pub(super) const HEIGHT: f32 = LANES as f32 * LANE;

pub(super) struct Lanes {
    /// Those that are wide enough to see, each with its place in the phrase's list.
    bars: Vec<(Rect, u32)>,
    shapes: Vec<Shape>,
    names: Vec<(Rect, String, Color32)>,
}

impl Lanes {
    pub fn new(picture: &Picture, roll: &Roll, rect: Rect, is_faded: impl Fn(u32) -> bool) -> Self {
        let mut lanes = Self { bars: Vec::new(), shapes: Vec::new(), names: Vec::new() };
        let (mut slivers, mut drawn_until) = (Mesh::default(), [f32::MIN; LANES as usize]);
        let grafts = picture.phrase.grafts.iter().zip(&picture.depths).zip(0..);
        for ((graft, &depth), index) in grafts.filter(|_| rect.height() > 0.0) {
            let (x, lane) = (roll.x_range(graft.span), depth.min(LANES - 1));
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
            let (fill, ink) = if graft.kind == Kind::Seed {
                (CONTROL, QUIET)
            } else {
                (colour(graft.kind), BACKDROP)
            };
            let fill = fill.lerp_to_gamma(CARD, if is_faded(index) { 0.8 } else { 0.15 });
            lanes.bars.push((place, index));
            if place.width() < 4.0 {
                slivers.add_colored_rect(place, fill);
                continue;
            }
            lanes.shapes.push(Shape::rect_filled(place, 2, fill));
            let name = name(picture, index);
            if place.width() > 10.0 + 5.0 * name.len() as f32 && depth < LANES - 1 {
                lanes.names.push((place.with_min_x(place.left() + 4.0), name, ink));
            }
        }
        lanes.shapes.push(Shape::mesh(slivers));
        lanes
    }

    /// The graft under the pointer, which is also explained there.
    pub fn pointed_at(&self, ui: &Ui, rect: Rect, picture: &Picture) -> Option<u32> {
        let response = interact(ui, rect, "Grafts", Sense::hover());
        let point = response.hover_pos()?;
        let &(_, graft) = self.bars.iter().rfind(|(place, _)| place.expand(0.5).contains(point))?;
        let what = match picture.phrase.grafts[graft as usize].kind {
            Kind::Seed => "The seed, as it was played",
            Kind::Echo => "The seed, grafted on one of its own notes",
            Kind::Hold => "A note that is held for longer",
            Kind::Rhythm => "A note that is repeated in the rhythm",
            Kind::Harmony => "A note that is turned into a chord",
            Kind::Arpeggio => "A note that is turned into an arpeggio",
            Kind::Custom => "A rule of the program",
            Kind::Steps => "Notes that lead by step to the next",
            Kind::Pitch => "Another note in the same rhythm",
            Kind::Timing => "The same note at another time",
            Kind::Figure => "One of your figures",
            Kind::Guest => "A part of another line",
            Kind::Fill => "A fill",
            Kind::Ending => "The root that the phrase ends on",
        };
        response.on_hover_text_at_pointer(format!(
            "{what} (rule {}).",
            picture.phrase.rule_name(Some(graft))
        ));
        Some(graft)
    }

    pub fn paint(&self, painter: &Painter) {
        painter.extend(self.shapes.iter().cloned());
        for (place, name, ink) in &self.names {
            write(painter, *place, Align2::LEFT_CENTER, name, 9.5, *ink);
        }
    }
}

fn name(picture: &Picture, graft: u32) -> String {
    match picture.phrase.grafts[graft as usize].kind {
        Kind::Custom => picture.phrase.rule_name(Some(graft)).to_owned(),
        kind => kind_name(kind).to_lowercase(),
    }
}
