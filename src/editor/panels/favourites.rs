//! The favourites in the footer: Keep, and a card with the picture and the name of each.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, Response, RichText, Sense, StrokeKind, Ui};

use crate::document::Favourite;
use crate::editor::factory::treatment_name;
use crate::editor::icons::Icon;
use crate::editor::look::{CARD, CONTROL, Cut, GAP, QUIET, RADIUS, ROW, SMALL, TEXT, WELL, colour};
use crate::editor::roll::Roll;
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, accent, field, interact, is_entered, room, write};
use crate::settings::Input;

const WIDEST: f32 = 104.0;
/// Of the larger picture, in a card's tooltip and its menu.
const LARGER: f32 = 280.0;

#[derive(Default)]
pub(super) struct Favourites {
    /// The one whose menu is open, and its name as it is being typed.
    naming: Option<(usize, String)>,
}

impl Favourites {
    pub fn show(&mut self, ui: &Ui, mut rect: Rect, studio: &mut Studio) {
        let current = studio.current_favourite();
        let mut asked = keep(ui, rect.cut_left(80.0, 6.0), studio, current);
        let favourites = studio.document.favourites().to_vec();
        let width = (rect.width() / favourites.len() as f32).min(WIDEST).floor() - 3.0;
        let mut places = Vec::new();
        for (index, favourite) in favourites.iter().enumerate() {
            let place = rect.cut_left(width, 3.0);
            let name = format!("Favourite {}", index + 1);
            let response = interact(ui, place, &name, Sense::click());
            card(ui, &response, favourite, current == Some(index), studio);
            if response.clicked() {
                studio.recall(index);
            } else if response.secondary_clicked() {
                asked = Some(index);
            }
            if self.naming.is_none() {
                response.on_hover_ui(|ui| {
                    larger(ui, favourite, studio);
                    let how = "Click to bring it back. Right-click to name or remove it.";
                    ui.label(RichText::new(how).size(SMALL).color(QUIET));
                });
            }
            places.push(place);
        }
        if let Some((index, name)) = &mut self.naming {
            let shown = favourites.get(*index).zip(places.get(*index));
            if !shown.is_some_and(|(it, &over)| menu(ui, over, (*index, it), name, studio)) {
                self.naming = None;
            }
        }
        // After the menu, which would take the click that opens it for one outside it.
        if let Some(index) = asked {
            self.naming = Some((index, favourites[index].name.clone()));
            ui.ctx().request_repaint();
        }
    }
}

/// Returns the favourite whose menu was asked for.
fn keep(ui: &Ui, rect: Rect, studio: &mut Studio, current: Option<usize>) -> Option<usize> {
    let tip = match current {
        Some(_) => "This phrase is a favourite. Name it, or remove it.",
        None if studio.settings.input == Input::Follow => {
            "Keep these settings, locks and edits for Follow as a favourite."
        }
        None => "Keep this phrase as a favourite, with its seed, settings, locks and edits.",
    };
    let button = Button::new(if current.is_some() { "Name…" } else { "Keep" }).icon(Icon::Star);
    let button =
        button.tip(tip).unless(studio.picture.is_none() && current.is_none(), Studio::NO_SEED);
    let is_clicked = button.show(ui, rect).clicked();
    if is_clicked && current.is_none() {
        studio.add_favourite();
    }
    current.filter(|_| is_clicked)
}

fn title(favourite: &Favourite) -> String {
    if favourite.name.is_empty() {
        let source =
            treatment_name(&favourite.settings, favourite.preset.as_ref()).unwrap_or("Take");
        format!("{source} {}", favourite.settings.variation)
    } else {
        favourite.name.clone()
    }
}

fn card(ui: &Ui, response: &Response, favourite: &Favourite, is_current: bool, studio: &Studio) {
    let (fill, painter) = (if response.hovered() { CONTROL } else { CARD }, ui.painter());
    let edge = if is_current { accent(studio) } else { fill };
    painter.rect(response.rect, RADIUS, fill, (1.0, edge), StrokeKind::Inside);
    let mut inside = response.rect.shrink2((5.0, 2.0).into());
    let ink = if is_current { TEXT } else { QUIET };
    write(painter, inside.cut_top(12.0, 1.0), Align2::LEFT_CENTER, &title(favourite), 10.0, ink);
    picture(ui, inside.with_max_y(inside.bottom() - 1.0), favourite, studio);
}

fn picture(ui: &Ui, rect: Rect, favourite: &Favourite, studio: &Studio) {
    if let Some(thumbnail) = studio.thumbnail(favourite) {
        let roll = Roll { rect, span: thumbnail.span, rows: &thumbnail.rows };
        let marks = thumbnail.marks.iter().map(|mark| (mark.span, mark.key, colour(mark.kind)));
        ui.painter().add(roll.in_miniature(marks));
    }
}

fn larger(ui: &mut Ui, favourite: &Favourite, studio: &Studio) {
    ui.label(title(favourite));
    let place = room(ui, LARGER, 72.0);
    ui.painter().rect_filled(place, 3, WELL);
    picture(ui, place.shrink(4.0), favourite, studio);
}

/// The name is taken however the menu closes. Returns whether it is still open.
fn menu(
    ui: &Ui,
    over: Rect,
    (index, favourite): (usize, &Favourite),
    name: &mut String,
    studio: &mut Studio,
) -> bool {
    let (mut is_open, mut is_removed) = (true, false);
    Popup::new(ui.make_persistent_id("favourite"), ui.ctx().clone(), over, ui.layer_id())
        .open_bool(&mut is_open)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .align(egui::RectAlign::TOP_START)
        .gap(4.0)
        .width(LARGER)
        .show(|ui| {
            larger(ui, favourite, studio);
            let mut line = room(ui, LARGER, ROW);
            is_removed = Button::new("Remove").show(ui, line.cut_right(72.0, GAP)).clicked();
            let field = field(ui, line, "Favourite's name", name, "Name it: Chorus, Fill…");
            if is_removed || is_entered(&field) {
                ui.close();
            } else {
                field.request_focus();
            }
        });
    if is_removed {
        studio.remove_favourite(index);
    } else if !is_open {
        studio.name_favourite(index, name);
    }
    is_open
}
