//! Six progressions for the melody. A click plays one, and another click takes it.

use egui::{Align2, Rect, RichText, Sense, Ui};

use super::picker::name_of;
use crate::editor::icons::Icon;
use crate::editor::look::{
    BODY, CHOSEN, CONTROL, Cut, GAP, HOVERED, LARGE, QUIET, ROW, SMALL, TEXT,
};
use crate::editor::studio::{Pending, Studio, Suggestions};
use crate::editor::widgets::{Button, accent, caption, interact, room, write};
use crate::harmony::{Chord, Progression, Timeline};
use crate::time::Span;

const WIDTH: f32 = 760.0;
const HEAD: f32 = 44.0;
/// A longer melody has chords all through, and only its start is shown.
const MOST_BARS: i64 = 16;

pub(in crate::editor::panels) struct Suggesting {
    asked: Pending<Option<Suggestions>>,
    shown: Option<Suggestions>,
    pins: Vec<(Span, Chord)>,
    /// The one that is being heard.
    tried: Option<(Timeline, Progression)>,
    is_taken: bool,
}

impl Suggesting {
    pub fn of(studio: &Studio) -> Self {
        let asked = studio.in_background(|song| song.suggestions(&[]));
        Self { asked, shown: None, pins: Vec::new(), tried: None, is_taken: false }
    }

    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        let shown = self.asked.take().flatten().or(self.shown.take());
        ui.set_width(WIDTH);
        ui.label(RichText::new("Chords for this melody").size(LARGE));
        let how = "The likeliest is first. Click one to hear it, and again to take it. Pin the bars that you like, and the rest are offered round them.";
        ui.label(RichText::new(how).color(QUIET));
        ui.add_space(GAP);
        if let Some(shown) = &shown {
            self.pin_row(ui, shown, studio);
            (0..shown.all.len()).for_each(|index| self.row(ui, shown, index, studio));
        }
        self.shown = shown;
        ui.add_space(GAP);
        let mut buttons = room(ui, WIDTH, ROW);
        let take = Button::new("Take these").unless(self.tried.is_none(), "none is being heard");
        self.is_taken |= take
            .lit(self.tried.is_some(), accent(studio))
            .show(ui, buttons.cut_right(96.0, GAP))
            .clicked();
        if Button::new("Cancel").show(ui, buttons.cut_right(80.0, 0.0)).clicked() || self.is_taken {
            ui.close();
        }
    }

    pub fn close(&self, studio: &mut Studio) {
        self.tried.iter().for_each(|(_, chart)| studio.stop_trying(chart, self.is_taken));
    }

    /// The chords that are heard now, each bar with a pin.
    fn pin_row(&mut self, ui: &mut Ui, shown: &Suggestions, studio: &Studio) {
        let heard = self.tried.as_ref().map(|it| &it.0).or(shown.given.as_ref());
        let Some(heard) = heard.or(shown.all.first().map(|it| &it.0)).cloned() else { return };
        let mut line = room(ui, WIDTH, ROW);
        caption(ui, line.cut_left(HEAD, 0.0), Align2::LEFT_CENTER, "Pin");
        for (number, (place, bar)) in (1..).zip(bars(line, &heard, shown)) {
            let is_pinned = self.pins.iter().any(|it| bar.contains(it.0.start));
            let (name, text) = (format!("Pin bar {number}"), names(&heard, bar, shown));
            let button = Button::new(&name).text(&text).lit(is_pinned, CHOSEN);
            let button = if place.width() > 80.0 {
                button.icon(if is_pinned { Icon::Locked } else { Icon::Unlocked })
            } else {
                button
            };
            if button.show(ui, place).clicked() {
                self.pins.retain(|it| !bar.contains(it.0.start));
                let chords = heard.excerpt(bar);
                self.pins.extend(
                    chords
                        .spans()
                        .filter(|_| !is_pinned)
                        .filter_map(|(span, it)| Some((span.moved(bar.start), it?))),
                );
                let pins = self.pins.clone();
                self.asked = studio.in_background(move |song| song.suggestions(&pins));
            }
        }
        ui.add_space(GAP);
    }

    fn row(&mut self, ui: &mut Ui, shown: &Suggestions, index: usize, studio: &mut Studio) {
        let (mut line, suggestion) = (room(ui, WIDTH, ROW), &shown.all[index]);
        let response = interact(ui, line, &format!("Suggestion {}", index + 1), Sense::click());
        let is_heard = self.tried.as_ref() == Some(suggestion);
        let fill = if is_heard {
            accent(studio).gamma_multiply(0.45)
        } else if response.hovered() {
            HOVERED
        } else {
            CONTROL
        };
        caption(ui, line.cut_left(HEAD, 0.0), Align2::LEFT_CENTER, &(index + 1).to_string());
        for (place, bar) in bars(line, &suggestion.0, shown) {
            let size = if place.width() > 80.0 { BODY } else { SMALL - 1.0 };
            ui.painter().rect_filled(place, 3, fill);
            write(
                ui.painter(),
                place,
                Align2::CENTER_CENTER,
                &names(&suggestion.0, bar, shown),
                size,
                TEXT,
            );
        }
        if response.clicked() && is_heard {
            self.is_taken = true;
        } else if response.clicked() {
            studio.try_chords(suggestion.1.clone(), self.tried.is_none());
            self.tried = Some(suggestion.clone());
        }
    }
}

fn bars(
    line: Rect,
    chords: &Timeline,
    shown: &Suggestions,
) -> impl Iterator<Item = (Rect, Span)> + use<> {
    let bar = shown.metre.bar();
    let places = line.columns((chords.length() / bar).clamp(1, MOST_BARS) as usize, 2.0);
    places.zip(0..).map(move |(place, it)| (place, Span::new(bar * it, bar * (it + 1))))
}

fn names(chords: &Timeline, bar: Span, shown: &Suggestions) -> String {
    let names = Vec::from_iter(chords.excerpt(bar).spans().map(|(_, it)| name_of(it, &shown.key)));
    names.join("  ")
}
