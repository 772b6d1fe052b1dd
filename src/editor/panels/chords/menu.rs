//! Fit's menu: which notes follow the chords, and where the chords come from.

use egui::{Align2, Rect, Ui};

use super::typing::Typing;
use crate::editor::look::{Cut, DIMMED, GAP, ROW};
use crate::editor::panels::overlays::Overlay;
use crate::editor::studio::{FilePurpose, Studio};
use crate::editor::widgets::{
    Button, accent, advised_choices, attach, caption, dimmed, heading, popup, room, stepper,
};
use crate::midi::Channel;
use crate::settings::{ChordsFrom, Id, Raw};

const WIDTH: f32 = 540.0;

const FITS: [&str; 4] = [
    "None. New notes keep to the key alone.",
    "What Budwood adds. For a part that was written over these chords.",
    "The seed too, moved as little as can be. For pads, or a hook over new chords.",
    "The seed too, moved with the root. For a one-bar bass line, riff or arpeggio.",
];

pub(super) fn show(ui: &mut Ui, rect: Rect, studio: &mut Studio, overlay: &mut Option<Overlay>) {
    let mut head = ui.new_child(egui::UiBuilder::new().id_salt("lane").max_rect(rect));
    head.multiply_opacity(if studio.why_inactive(Id::Fit).is_some() { DIMMED } else { 1.0 });
    let button = Button::new("Fit").menu().show(&head, rect);
    attach(&button, studio, Id::Fit);
    popup(&button, |ui| {
        heading(ui, WIDTH, "Which notes follow the chords");
        advised_choices(ui, studio, Id::Fit, WIDTH, &FITS);
        ui.add_space(GAP);
        heading(ui, WIDTH, "The song's chords");
        sources(ui, studio, overlay);
        ui.add_space(GAP);
        playing(ui, studio);
    });
}

fn sources(ui: &mut Ui, studio: &mut Studio, overlay: &mut Option<Overlay>) {
    let (has_given, has_played) = (studio.has_progression(), studio.has_played_chords());
    let mut line = room(ui, WIDTH, ROW);
    let mut button = |name, width, tip, obstacle: Option<&str>| {
        let button =
            Button::new(name).tip(tip).unless(obstacle.is_some(), obstacle.unwrap_or_default());
        let is_clicked = button.show(ui, line.cut_left(width, 4.0)).clicked();
        if is_clicked {
            ui.close();
        }
        is_clicked
    };
    if button("Type or paste…", 114.0, "Such as Am F C G, or i VI III VII.", None) {
        *overlay = Some(Overlay::Chords(Typing::of(studio)));
    }
    if button(
        "Load a file…",
        130.0,
        "A song sheet, or MIDI with chords, a piano part or markers.",
        None,
    ) {
        studio.open_dialog(FilePurpose::Chords);
    }
    let tip = "Drop the chords that you gave or played, and read them from the seed.";
    let none_given = (!has_given && !has_played).then_some("you have given none");
    if button("Use the seed's own", 136.0, tip, none_given) {
        studio.use_seeds_own_chords();
    }
    let none_played = (!has_played).then_some("none have been played");
    if button("Forget played chords", 148.0, "Drop what Chords From has heard.", none_played) {
        studio.forget_played_chords();
    }
}

fn playing(ui: &mut Ui, studio: &mut Studio) {
    let title = match studio.why_inactive(Id::ChordsFrom) {
        Some(reason) => format!("Chords From has no effect just now: {reason}"),
        None => "Chords From: play them on a channel, or below a split".to_owned(),
    };
    heading(ui, WIDTH, &title);
    let mut line = room(ui, WIDTH, 24.0);
    let faint = dimmed(ui, studio, Id::ChordsFrom);
    let choice = |studio: &mut Studio, place, from: ChordsFrom, text: &str| {
        let name = format!("Chords From {}", ChordsFrom::DOMAIN.show(from.raw()));
        let button = Button::new(&name).text(text);
        let button = button.lit(from == studio.settings.chords_from, accent(studio));
        if button.show(&faint, place).clicked() {
            studio.set([(Id::ChordsFrom, from.raw())]);
        }
    };
    choice(studio, line.cut_left(56.0, 4.0), ChordsFrom::Off, "Off");
    choice(studio, line.cut_left(100.0, 4.0), ChordsFrom::BelowSplit, "Below Split");
    let shown = format!("Split: {}", Id::Split.parameter().show(&studio.settings));
    stepper(ui, line.cut_left(132.0, 0.0), studio, Id::Split, &shown);

    ui.add_space(4.0);
    let mut line = room(ui, WIDTH, 24.0);
    caption(&faint, line.cut_left(56.0, 4.0), Align2::CENTER_CENTER, "Channel");
    for (place, channel) in line.columns(16, 2.0).zip(Channel::all()) {
        choice(studio, place, ChordsFrom::Channel(channel), &channel.get().to_string());
    }
}
