//! A section's menu: how it is played, what it is called, and where it ends.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, Ui};

use crate::editor::icons::Icon;
use crate::editor::look::{CHOSEN, Cut, GAP, ROW};
use crate::editor::studio::{SongPicture, Studio};
use crate::editor::widgets::{Button, caption, field, is_entered, room};
use crate::phrase::Treatment;
use crate::schedule::SongSection;
use crate::settings::{Id, Raw, Shape};
use crate::time::Ticks;

const WIDTH: f32 = 560.0;
/// Of earlier sections, and of favourites.
const MOST_LISTED: usize = 6;

pub(super) struct SectionMenu {
    pub index: usize,
    place: Rect,
    name: String,
    /// The bar line inside it that is nearest to the click.
    split_at: Option<Ticks>,
}

impl SectionMenu {
    pub fn open(song: &SongPicture, index: usize, pointed: Ticks, place: Rect) -> Self {
        let (section, bar) = (&song.sections.all[index], song.metre.bar());
        let (first, last) = (section.span.start + bar, section.span.end - bar);
        let split_at = (first <= last).then(|| {
            (section.span.start + (pointed - section.span.start).round(bar)).clamp(first, last)
        });
        Self { index, place, name: section.name.clone(), split_at }
    }

    /// Returns whether it is still open.
    pub fn show(&mut self, ui: &Ui, song: &SongPicture, studio: &mut Studio) -> bool {
        let mut is_open = self.index < song.sections.all.len();
        let popup = Popup::new(
            ui.make_persistent_id("section"),
            ui.ctx().clone(),
            self.place,
            ui.layer_id(),
        )
        .gap(4.0)
        .width(WIDTH);
        let popup = popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let shown = popup.open_bool(&mut is_open).show(|ui| {
            let is_redrawn = self.outline(ui, song, studio);
            if song.sections.all.len() > 1 {
                ui.add_space(GAP);
                self.treatment(ui, song, studio);
            }
            is_redrawn
        });
        is_open && !shown.is_some_and(|it| it.inner)
    }

    /// Returns whether the sections have changed.
    fn outline(&mut self, ui: &mut Ui, song: &SongPicture, studio: &mut Studio) -> bool {
        let mut line = titled(ui, "Name");
        let bar = self
            .split_at
            .map_or(String::new(), |it| format!(" at bar {}", it / song.metre.bar() + 1));
        let text = format!("Split{bar}");
        let split =
            Button::new("Split").text(&text).unless(self.split_at.is_none(), "it has only one bar");
        let split_at =
            self.split_at.filter(|_| split.show(ui, line.cut_right(112.0, 4.0)).clicked());
        let join = Button::new("Join to the one before").unless(self.index == 0, "it is the first");
        let is_joined = join.show(ui, line.cut_right(160.0, GAP)).clicked();
        let is_named = is_entered(&field(ui, line, "Section name", &mut self.name, "Chorus"));
        match split_at {
            Some(at) => studio.split_section(song, self.index, at),
            None if is_joined => studio.join_section(song, self.index),
            None if is_named => studio.name_section(song, self.index, &self.name),
            None => return false,
        }
        true
    }

    fn treatment(&self, ui: &mut Ui, song: &SongPicture, studio: &mut Studio) {
        let (index, own) = (self.index, studio.own_treatment(song, self.index));
        let amounts = Treatment::AMOUNTS
            .map(|(name, percent)| (name.to_owned(), own.amount == Some(percent)));
        if let Some(chosen) = choice(ui, "Amount", &amounts) {
            let amount = Some(Treatment::AMOUNTS[chosen].1).filter(|&it| Some(it) != own.amount);
            studio.treat(song, index, |it, _| (it.amount, it.same_as) = (amount, None));
        }

        let shapes =
            [Shape::Rise, Shape::Fall, Shape::Arch, Shape::Build, Shape::Answer, Shape::Aaba]
                .map(|it| (Id::Shape, it.raw()));
        let names =
            shapes.map(|it| (Id::Shape.parameter().domain.show(it.1), own.values.contains(&it)));
        if let Some(chosen) = choice(ui, "Shape", &names) {
            studio.treat(song, index, |it, _| {
                it.values.retain(|it| it.0 != Id::Shape);
                it.values.extend((!names[chosen].1).then_some(shapes[chosen]));
                it.same_as = None;
            });
        }

        // Those of its own name are the likeliest.
        let mut earlier = Vec::from_iter(&song.sections.all[..index]);
        earlier.sort_by_key(|it| it.name != song.sections.all[index].name);
        earlier.truncate(MOST_LISTED);
        let named = |it: &&SongSection| {
            (
                format!("{} ({})", it.name, it.span.start / song.metre.bar() + 1),
                own.same_as == Some(it.id()),
            )
        };
        let names = Vec::from_iter(earlier.iter().map(named));
        if let Some(chosen) = choice(ui, "Same as", &names) {
            studio.treat(song, index, |it, _| {
                it.same_as = Some(earlier[chosen].id()).filter(|_| !names[chosen].1)
            });
        }

        let older = studio.document.favourites().len().saturating_sub(MOST_LISTED);
        let favourites = Vec::from_iter(
            studio.document.favourites().iter().zip(1..).skip(older).map(|(it, number)| {
                (
                    if it.name.is_empty() { format!("Number {number}") } else { it.name.clone() },
                    it.settings,
                )
            }),
        );
        let has = |theirs| {
            let mut taken = Treatment::default();
            taken.take_settings(theirs, &studio.settings);
            taken.values.iter().all(|it| own.values.contains(it))
        };
        let names =
            Vec::from_iter(favourites.iter().map(|(name, settings)| (name.clone(), has(settings))));
        if let Some(chosen) = choice(ui, "Favourite", &names) {
            studio.treat(song, index, |it, settings| {
                *it = Treatment::default();
                it.take_settings(&favourites[chosen].1, settings);
            });
        }
        ui.add_space(GAP);
        self.buttons(ui, song, &own, studio);
    }

    fn buttons(&self, ui: &mut Ui, song: &SongPicture, own: &Treatment, studio: &mut Studio) {
        let (mut line, is_locked) = (titled(ui, ""), !own.lock.is_empty());
        let reroll = Button::new("Reroll the section")
            .text("Reroll")
            .icon(Icon::Dice)
            .unless(is_locked, "it is locked");
        if reroll.show(ui, line.cut_left(96.0, 4.0)).clicked() {
            studio.treat(song, self.index, |it, _| {
                (it.rerolls, it.same_as) = (it.rerolls.wrapping_add(1), None)
            });
        }
        let takes =
            Button::new("Takes of the section").text("Takes").unless(is_locked, "it is locked");
        let takes = takes.tip("Eight takes that differ only in this section.");
        if takes.show(ui, line.cut_left(72.0, 4.0)).clicked() {
            studio.select_section(song, self.index);
            ui.close();
        }
        let lock = Button::new("Lock the section").text("Lock").icon(if is_locked {
            Icon::Locked
        } else {
            Icon::Unlocked
        });
        let lock = lock
            .tip("No Reroll, preset or automation changes it. It still follows the chart.")
            .lit(is_locked, CHOSEN);
        if lock.show(ui, line.cut_left(96.0, 4.0)).clicked() {
            studio.treat(song, self.index, |it, settings| {
                it.lock = settings.of_growth().filter(|_| !is_locked).collect()
            });
        }
        let reset = Button::new("Reset")
            .tip("Play it as the rest of the song.")
            .unless(*own == Treatment::default(), "nothing is set");
        if reset.show(ui, line.cut_right(80.0, 0.0)).clicked() {
            studio.treat(song, self.index, |it, _| *it = Treatment::default());
        }
    }
}

fn titled(ui: &mut Ui, title: &str) -> Rect {
    let mut line = room(ui, WIDTH, ROW - 2.0);
    line.min.x += 4.0;
    caption(ui, line.cut_left(64.0, 0.0), Align2::LEFT_CENTER, title);
    line
}

/// A line of buttons, each with whether it is lit. Returns the one that was clicked.
fn choice(ui: &mut Ui, title: &str, choices: &[(String, bool)]) -> Option<usize> {
    let places =
        (!choices.is_empty()).then(|| titled(ui, title))?.columns(choices.len().max(5), 2.0);
    let clicks = places.zip(choices).map(|(place, (text, is_lit))| {
        Button::new(&format!("{title} {text}"))
            .text(text)
            .lit(*is_lit, CHOSEN)
            .show(ui, place)
            .clicked()
    });
    Vec::from_iter(clicks).into_iter().position(|it| it)
}
