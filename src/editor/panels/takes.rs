//! The row of takes: a small roll for each, and a larger one from which a bar is taken.

use egui::{
    Align2, Color32, Key, Popup, PopupCloseBehavior, Rect, Response, RichText, Sense, StrokeKind,
    Ui,
};

use super::footer::drag;
use super::status;
use crate::editor::icons::Icon;
use crate::editor::look::{
    CONTROL, Cut, FAINT, GAP, HOVERED, QUIET, RADIUS, SMALL, TEXT, WELL, colour,
};
use crate::editor::roll::Roll;
use crate::editor::studio::{Deal, Scope, Studio, TAKES, Take};
use crate::editor::widgets::{Button, accent, arrows, heading, interact, label, room, write};
use crate::phrase::Kind;
use crate::time::Span;

/// Of the larger roll.
const LARGER: (f32, f32) = (520.0, 120.0);
/// The room over it for the bars' numbers.
const NUMBERS: f32 = 16.0;

#[derive(Default)]
pub(super) struct TakesView {
    /// The take whose bars are on offer.
    comping: Option<usize>,
}

impl TakesView {
    /// `title` is what is left of the card's first line.
    pub fn show(&mut self, ui: &Ui, mut title: Rect, row: Rect, studio: &mut Studio) {
        let deal = studio.takes();
        buttons(ui, &mut title, studio, deal.as_deref());
        status::line(ui, title, studio);
        let Some(deal) = deal else { return };
        let places = Vec::from_iter(row.columns(TAKES, 4.0));
        let responses =
            Vec::from_iter(places.iter().zip(1..=deal.takes.len()).map(|(&place, number)| {
                interact(ui, place, &format!("Take {number}"), Sense::click_and_drag())
            }));
        if let Some(first) = places.get(deal.takes.len()) {
            let words = format!("No other take differs: {}.", why_no_more(studio));
            label(
                ui,
                row.with_min_x(first.left() + GAP),
                Align2::LEFT_CENTER,
                &words,
                SMALL,
                QUIET,
            );
        }
        self.comping.take_if(|&mut index| {
            !responses.get(index).is_some_and(|it| bars(ui, (&deal, index), it.rect, studio))
        });
        step(ui, &deal, &responses, studio);
        for (index, (take, response)) in deal.takes.iter().zip(responses).enumerate() {
            card(ui, &response, (&deal, index), studio);
            let is_asked_for =
                response.has_focus() && ui.input(|it| it.key_pressed(Key::ArrowDown));
            if response.secondary_clicked() || is_asked_for {
                self.comping = Some(index);
                ui.ctx().request_repaint();
            } else if response.clicked()
                && ui.input(|it| it.modifiers.shift || it.modifiers.command)
            {
                studio.toggle_tick(take);
                ui.ctx().request_repaint();
            } else if response.clicked() {
                studio.play(take);
            } else if response.drag_started() {
                drag(response, studio.clip_of_take(&deal, take), studio);
            } else if self.comping.is_none() {
                response.on_hover_ui(|ui| explain(ui, &deal, take, studio));
            }
        }
    }
}

/// Takes what it needs from the right of `line`.
fn buttons(ui: &Ui, line: &mut Rect, studio: &mut Studio, deal: Option<&Deal>) {
    let more = Button::new("More like this")
        .flat()
        .tip("Eight takes that each differ from this one in a bar or so.");
    let more = more.unless(!studio.can_edit_by_hand(), "it needs Guided growth");
    if more.show(ui, line.cut_right(102.0, 4.0)).clicked() {
        studio.more_like_this();
    }
    let first = deal.map_or(1, |it| it.takes[0].phrase.first_bar_number());
    let text = match studio.scope() {
        Scope::Whole => return,
        Scope::Bars { is_near: true, .. } => "Near takes".to_owned(),
        Scope::Bars { bars, .. } if bars.len() == 1 => {
            format!("Bar {}", first + i64::from(bars.start))
        }
        Scope::Bars { bars, .. } => {
            format!("Bars {}–{}", first + i64::from(bars.start), first + i64::from(bars.end) - 1)
        }
        Scope::Section { id, .. } => id.name.clone(),
    };
    let all = Button::new("Takes of all of it").text(&text).icon(Icon::Close).lit(true, CONTROL);
    if all.tip("Go back to takes of the whole part.").show(ui, line.cut_right(108.0, GAP)).clicked()
    {
        studio.set_scope(Scope::Whole);
    }
}

fn why_no_more(studio: &Studio) -> &'static str {
    match () {
        () if studio.settings.k == 0 => "Amount is 0",
        () if studio.is_every_bar_locked() => "every bar is locked",
        () => "these settings leave nothing more to chance",
    }
}

/// An arrow key plays the next take, unless another control has the keyboard.
fn step(ui: &Ui, deal: &Deal, responses: &[Response], studio: &mut Studio) {
    let focused = responses.iter().position(Response::has_focus);
    let is_free = ui.memory(|it| it.focused().is_none() && it.top_modal_layer().is_none());
    let by = match focused {
        Some(index) => arrows(&responses[index]).0,
        None if is_free => ui.input(|it| {
            it.num_presses(Key::ArrowRight) as i32 - it.num_presses(Key::ArrowLeft) as i32
        }),
        None => 0,
    };
    let from = focused.or(deal.takes.iter().position(|it| studio.is_playing(it)));
    if let Some(from) = from.filter(|_| by != 0) {
        let next = (from as i32 + by).rem_euclid(deal.takes.len() as i32) as usize;
        studio.play(&deal.takes[next]);
        focused.inspect(|_| responses[next].request_focus());
    }
}

fn card(ui: &Ui, response: &Response, (deal, index): (&Deal, usize), studio: &Studio) {
    let (take, painter) = (&deal.takes[index], ui.painter());
    let is_playing = studio.is_playing(take);
    let edge = match () {
        () if is_playing => (1.5, accent(studio)),
        () if response.hovered() => (1.0, FAINT),
        () => (1.0, WELL),
    };
    painter.rect(response.rect, RADIUS, WELL, edge, StrokeKind::Inside);
    let mut inside = response.rect.shrink2((5.0, 3.0).into());
    let line = inside.cut_top(11.0, 0.0);
    write(
        painter,
        line,
        Align2::LEFT_CENTER,
        &take.title(index),
        10.0,
        if is_playing { TEXT } else { QUIET },
    );
    if studio.is_ticked(take) {
        Icon::Ticked.paint(painter, line.right_center() + egui::vec2(-5.0, 1.0), accent(studio));
    }
    picture(ui, inside, deal, take, studio);
}

/// Its changes are in their colours. Among near takes, so is the bar that makes it another.
fn picture<'a>(ui: &Ui, rect: Rect, deal: &'a Deal, take: &Take, studio: &Studio) -> Roll<'a> {
    let roll = Roll { rect, span: deal.scope.span_in(&take.phrase), rows: &deal.rows };
    for (_, bar) in roll.bars(take.phrase.metre, 0.0).filter(|_| deal.scope.is_near()) {
        if take.differs_in(bar, &deal.takes[0]) {
            let column = Rect::from_x_y_ranges(roll.x_range(bar), rect.y_range());
            ui.painter().rect_filled(column, 2, accent(studio).gamma_multiply(0.12));
        }
    }
    let marks = take.thumbnail.marks.iter();
    let left_out = take.thumbnail.left_out.iter().map(|it| (it.span, it.key, HOVERED));
    let kept = marks.clone().filter(|it| !it.is_changed).map(|it| (it.span, it.key, FAINT));
    let ink = |kind| if kind == Kind::Seed { TEXT } else { colour(kind) };
    let changed = marks.filter(|it| it.is_changed).map(|it| (it.span, it.key, ink(it.kind)));
    ui.painter().add(roll.in_miniature(left_out.chain(kept).chain(changed)));
    roll
}

fn larger<'a>(ui: &mut Ui, width: f32, deal: &'a Deal, take: &Take, studio: &Studio) -> Roll<'a> {
    let place = room(ui, width, LARGER.1);
    ui.painter().rect_filled(place, 3, WELL);
    picture(ui, place.shrink(4.0).with_min_y(place.top() + NUMBERS), deal, take, studio)
}

fn explain(ui: &mut Ui, deal: &Deal, take: &Take, studio: &Studio) {
    larger(ui, 300.0, deal, take, studio);
    let how = "Click to play it, or drag it onto a track. Right-click to take one of its bars. Shift-click to drag several.";
    ui.label(RichText::new(how).size(SMALL).color(QUIET));
}

/// The menu of a take's bars. Returns whether it is still open.
fn bars(ui: &Ui, (deal, index): (&Deal, usize), under: Rect, studio: &mut Studio) -> bool {
    let (take, mut is_open) = (&deal.takes[index], true);
    let playing = deal.takes.iter().find(|it| studio.is_playing(it)).unwrap_or(take);
    let popup =
        Popup::new(ui.make_persistent_id("bars of a take"), ui.ctx().clone(), under, ui.layer_id());
    let popup =
        popup.open_bool(&mut is_open).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.gap(4.0).width(LARGER.0).show(|ui| {
        let title = format!(
            "Click a bar of take {}, to have it in the phrase and lock it there",
            take.title(index)
        );
        heading(ui, LARGER.0, &title);
        let roll = larger(ui, LARGER.0, deal, take, studio);
        for (bar, span) in roll.bars(take.phrase.metre, 0.0) {
            let (number, differs) =
                (take.phrase.first_bar_number() + bar, take.differs_in(span, playing));
            let response = column(ui, &roll, span, number, differs);
            if let Some(bar) = u16::try_from(bar).ok().filter(|_| response.clicked()) {
                studio.take_bar(take, bar);
                ui.close();
            }
        }
    });
    is_open
}

/// A bar that the phrase has already is faint, and cannot be clicked.
fn column(ui: &Ui, roll: &Roll, span: Span, number: i64, differs: bool) -> Response {
    let place =
        Rect::from_x_y_ranges(roll.x_range(span), roll.rect.top() - NUMBERS..=roll.rect.bottom());
    let response = interact(
        ui,
        place,
        &format!("Take bar {number}"),
        if differs { Sense::click() } else { Sense::hover() },
    );
    let fill = match () {
        () if !differs => WELL.gamma_multiply(0.6),
        () if response.hovered() => Color32::from_white_alpha(16),
        () => Color32::TRANSPARENT,
    };
    ui.painter().rect(place, 0, fill, (0.5, CONTROL), StrokeKind::Middle);
    if place.width() >= 16.0 {
        write(ui.painter(), place.shrink(2.0), Align2::LEFT_TOP, &number.to_string(), 10.0, QUIET);
    }
    response
}
