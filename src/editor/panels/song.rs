//! The whole part: its sections, its chords and its notes.

use std::sync::Arc;

use egui::{Align2, Rect, Sense, Shape, Stroke, Ui};

use super::chords::{Picker, Picking};
use super::footer::drag;
use super::overlays::Overlay;
use super::section::SectionMenu;
use super::zoom::Zoom;
use crate::editor::look::{BODY, CONTROL, Cut, GAP, HOVERED, QUIET, SMALL, TEXT};
use crate::editor::roll::{GUTTER, Roll};
use crate::editor::studio::{ClipKind, SongPicture, Studio};
use crate::editor::widgets::{Button, accent, attach, interact, label, write};
use crate::phrase::Treatment;
use crate::settings::Id;
use crate::text::counted;
use crate::time::{Span, Ticks};

pub(super) struct SongView {
    zoom: Zoom,
    menu: Option<SectionMenu>,
    picking: Picking,
    drawn: Option<Drawn>,
}

/// The notes as they were last laid out, and what for.
struct Drawn {
    song: Arc<SongPicture>,
    view: (Rect, Span),
    notes: Vec<Shape>,
}

impl Default for SongView {
    fn default() -> Self {
        Self { zoom: Zoom::on("the song"), menu: None, picking: Picking::default(), drawn: None }
    }
}

impl SongView {
    /// Under a `title` line. Returns the room that is left in the middle of that.
    pub fn show(
        &mut self,
        ui: &Ui,
        mut title: Rect,
        mut rect: Rect,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) -> Rect {
        let Some(song) = studio.song_picture() else { return title };
        self.title(ui, &mut title, &song, studio);
        let wheel = ui.input(|input| input.smooth_scroll_delta());
        let wheel = if ui.rect_contains_pointer(rect) { wheel.x + wheel.y } else { 0.0 };
        rect.min.x += GUTTER;
        let span = self.zoom.span(ui, &mut rect, song.span.length(), wheel).moved(song.span.start);
        let [sections, bars, chords] = [34.0, 14.0, 18.0].map(|it| rect.cut_top(it, 2.0));
        let roll = Roll { rect, span, rows: &song.rows };
        roll.paint_grid(ui.painter(), song.metre);
        for (number, bar) in roll.bars(song.metre, 28.0).filter(|it| it.1.start >= span.start) {
            write(
                ui.painter(),
                bars.with_min_x(roll.x(bar.start) + 2.0),
                Align2::LEFT_CENTER,
                &(number + 1).to_string(),
                SMALL,
                QUIET,
            );
        }
        self.chords(ui, chords, (&roll, &song), studio, overlay);
        let drawn =
            self.drawn.take().filter(|it| Arc::ptr_eq(&it.song, &song) && it.view == (rect, span));
        let drawn = drawn.unwrap_or_else(|| Drawn {
            song: Arc::clone(&song),
            view: (rect, span),
            notes: roll.shapes(song.notes.iter().copied()),
        });
        ui.painter().extend(self.drawn.insert(drawn).notes.iter().cloned());

        let closed = self.menu.take_if(|menu| !menu.show(ui, &song, studio));
        for index in 0..song.sections.all.len() {
            let opened = self.section(ui, sections, &roll, (&song, index), studio);
            self.menu = opened
                .filter(|_| closed.as_ref().is_none_or(|it| it.index != index))
                .or(self.menu.take());
        }
        let position = studio.playhead.playing.filter(|&it| span.contains(it));
        if let Some(position) = position {
            ui.painter().vline(
                roll.x(position),
                chords.top()..=rect.bottom(),
                Stroke::new(1.5, TEXT),
            );
        }
        title
    }

    fn title(&mut self, ui: &Ui, rect: &mut Rect, song: &SongPicture, studio: &mut Studio) {
        let (is_on, count) = (studio.settings.arrange, song.sections.all.len());
        let arrange = Button::new("Arrange")
            .lit(is_on, accent(studio))
            .unless(count < 2 && !is_on, "the song has only one section");
        let arrange = arrange.show(ui, rect.cut_right(92.0, GAP));
        attach(&arrange, studio, Id::Arrange);
        if arrange.clicked() {
            studio.set([(Id::Arrange, (!is_on).into())]);
        }
        self.zoom.buttons(ui, rect, song.span.length(), song.metre);
        let summary = format!(
            "{}  ·  {}",
            counted(song.span.length() / song.metre.bar(), "bar"),
            counted(count, "section")
        );
        label(ui, rect.cut_left(124.0, 0.0), Align2::LEFT_CENTER, &summary, SMALL, QUIET);
    }

    fn chords(
        &mut self,
        ui: &Ui,
        lane: Rect,
        (roll, song): (&Roll, &SongPicture),
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) {
        let closed = self.picking.show(ui, studio, overlay);
        for (index, (span, name)) in song.chords.iter().enumerate() {
            let place = Rect::from_x_y_ranges(roll.x_range(*span), lane.y_range());
            if place.width() < 4.0 {
                continue;
            }
            let response =
                interact(ui, place, &format!("Song chord {}", index + 1), Sense::click())
                    .on_hover_text(format!("{name}. Click to pick another."));
            let is_open = self.picking.open.as_ref().is_some_and(|it| it.is_under(place));
            let fill = if response.hovered() || is_open { HOVERED } else { CONTROL };
            ui.painter().rect_filled(place.with_max_x(place.right() - 1.0), 2, fill);
            if place.width() >= 12.0 {
                let size = if place.width() < 30.0 { SMALL - 3.0 } else { SMALL };
                let words = place.with_min_x(place.left() + 1.0);
                write(ui.painter(), words, Align2::LEFT_CENTER, name, size, TEXT);
            }
            if response.clicked() && closed.as_ref().is_none_or(|it| !it.is_under(place)) {
                let pointed = response.interact_pointer_pos().map(|it| roll.time_at(it.x));
                let at = pointed.filter(|&it| span.contains(it)).unwrap_or(span.start);
                self.picking.opening =
                    studio.in_background(move |song| Picker::open_at(song, at, place));
            }
        }
    }

    /// Returns its menu, if it was clicked.
    fn section(
        &self,
        ui: &Ui,
        lane: Rect,
        roll: &Roll,
        (song, index): (&SongPicture, usize),
        studio: &mut Studio,
    ) -> Option<SectionMenu> {
        let (section, treatment) = (&song.sections.all[index], &song.treatments[index]);
        let place = Some(Rect::from_x_y_ranges(roll.x_range(section.span), lane.y_range()))
            .filter(|it| it.width() > 2.0)?;
        let response =
            interact(ui, place, &format!("Section {}", index + 1), Sense::click_and_drag());
        let is_open = self.menu.as_ref().is_some_and(|it| it.index == index);
        let boldness = f32::from(treatment.amount.unwrap_or(100).min(400)) / 400.0;
        let fill = if response.hovered() || is_open { HOVERED } else { CONTROL };
        ui.painter().rect_filled(
            place.with_max_x(place.right() - 2.0),
            3,
            fill.lerp_to_gamma(accent(studio), 0.35 * boldness),
        );
        let (name, how) =
            (if section.name.is_empty() { "Unnamed" } else { &section.name }, summary(treatment));
        let mut words = place.shrink2((5.0, 2.0).into());
        write(ui.painter(), words.cut_top(16.0, 0.0), Align2::LEFT_CENTER, name, BODY, TEXT);
        write(
            ui.painter(),
            words,
            Align2::LEFT_CENTER,
            &how,
            SMALL - 1.0,
            TEXT.gamma_multiply(0.75),
        );
        if roll.span.start < section.span.start {
            ui.painter().vline(
                place.left() - 1.0,
                roll.rect.y_range(),
                Stroke::new(1.0, QUIET.gamma_multiply(0.5)),
            );
        }
        let response = response.on_hover_text(format!(
            "{name}: click to say how it is played, or drag it onto a track."
        ));
        if !response.clicked() {
            drag(response, ClipKind::Section(section.span), studio);
            return None;
        }
        let pointed = response.interact_pointer_pos().map_or(Ticks::ZERO, |it| roll.time_at(it.x));
        Some(SectionMenu::open(song, index, pointed, place))
    }
}

/// A few words on how a section is played.
fn summary(treatment: &Treatment) -> String {
    if let Some(model) = &treatment.same_as {
        return format!("as {}", model.name);
    }
    let amount = treatment.amount.and_then(|percent| match percent {
        0 => Some("as written"),
        1..10 => Some("plain"),
        10..100 => Some("lighter"),
        100 => None,
        101..400 => Some("bolder"),
        400.. => Some("boldest"),
    });
    let shape = treatment
        .values
        .iter()
        .rfind(|it| it.0 == Id::Shape && it.1 != 0)
        .map(|it| Id::Shape.parameter().domain.show(it.1).to_lowercase());
    let marks = [
        (treatment.values.len() > 1).then_some("favourite"),
        (!treatment.lock.is_empty()).then_some("locked"),
    ];
    Vec::from_iter(marks.into_iter().chain([shape.as_deref(), amount]).flatten()).join(", ")
}
