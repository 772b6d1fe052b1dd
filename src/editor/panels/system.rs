//! The choice of system, and each system's own controls.

use egui::{Align2, Rect, Sense, Stroke, StrokeKind, Ui};

use crate::editor::factory::{CHORDS, RHYTHMS};
use crate::editor::icons::Icon;
use crate::editor::look::{
    BODY, CHOSEN, CONTROL, Cut, FAINT, GAP, HOVERED, QUIET, ROW, SMALL, TEXT, WARNING,
};
use crate::editor::studio::{FilePurpose, Studio};
use crate::editor::widgets::{
    Button, accent, attach, caption, dimmed, explain, interact, item, label, menu, popup, room,
    segments, segments_of, stepper, switch, title, typed_entry, write,
};
use crate::phrase::{Kind, ProgramText};
use crate::settings::{CustomGrowth, Id, Raw, Rhythm, System, read_assignment};
use crate::text::counted;

/// The width of the menu at the start of the first line.
const MENU: f32 = 150.0;
/// Between two lines of controls.
const LEADING: f32 = 4.0;

/// The width that a rule's controls leave free at the end of their last line.
pub(super) const CORNER: f32 = 84.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tab {
    Player,
    System(System),
    Mix,
}

const TABS: [Tab; 7] = [
    Tab::Player,
    Tab::System(System::Temporizator),
    Tab::System(System::Rhythmic),
    Tab::System(System::Harmonizator),
    Tab::System(System::Arpeggiator),
    Tab::Mix,
    Tab::System(System::Custom),
];

/// Custom is a step further in: it has a tab if it is chosen, or it `shows_all`. Returns whether one
/// was clicked.
pub(super) fn tabs(ui: &mut Ui, rect: Rect, studio: &mut Studio, shows_all: bool) -> bool {
    let names = TABS.map(|tab| match tab {
        Tab::Player => "Player",
        Tab::System(system) => system.kind().name(),
        Tab::Mix => "Mix",
    });
    let current = match studio.settings {
        it if it.has_a_player() => Tab::Player,
        it if it.is_mixed() => Tab::Mix,
        it => Tab::System(it.system),
    };
    let chosen = TABS.iter().position(|&tab| tab == current).unwrap_or(0);
    let names = &names[..TABS.len() - usize::from(!shows_all && chosen + 1 < TABS.len())];
    let responses = segments(&dimmed(ui, studio, Id::System), rect, names, chosen, accent(studio));
    for (response, tab) in responses.iter().zip(TABS) {
        match tab {
            Tab::Player if response.clicked() => studio.choose_player(),
            Tab::System(system) if response.clicked() => studio.choose_system(system),
            Tab::Mix if response.clicked() => studio.choose_mix(),
            _ => {}
        }
        match tab {
            Tab::Player => {
                _ = response
                    .clone()
                    .on_hover_text("Plays the part as its player would on another take.")
            }
            Tab::System(_) => attach(response, studio, Id::System),
            Tab::Mix => _ = response.clone().on_hover_text(Id::Mix.parameter().help),
        }
    }
    responses.iter().any(egui::Response::clicked)
}

/// A rule's own controls, on three lines.
pub(super) fn controls(ui: &mut Ui, mut rect: Rect, studio: &mut Studio, kind: Kind) {
    let (mut first, mut last) = (rect.cut_top(ROW, LEADING), rect.cut_bottom(ROW, LEADING));
    last.max.x -= CORNER + GAP;
    if matches!(kind, Kind::Rhythm | Kind::Arpeggio | Kind::Custom) {
        let line = if kind == Kind::Custom { &mut last } else { &mut first };
        menu(ui, line.cut_right(68.0, 0.0), studio, Id::Rate);
        title(ui, line.cut_right(30.0, 12.0), studio, Id::Rate);
    }
    match kind {
        Kind::Hold => hold(ui, first, rect, studio),
        Kind::Rhythm => rhythm(ui, first, rect, studio),
        Kind::Harmony | Kind::Arpeggio => chord(ui, first, rect, studio),
        _ => program(ui, first, rect, studio),
    }
    match kind {
        Kind::Custom => custom_growth(ui, last, studio),
        _ if studio.is_drums() => {
            title(ui, last.cut_left(36.0, 0.0), studio, Id::Drum);
            menu(ui, last.cut_left(MENU - 36.0, GAP), studio, Id::Drum);
        }
        Kind::Arpeggio => arpeggio(ui, last, studio),
        _ => caption(ui, last, Align2::LEFT_CENTER, &format!("{}.", kind.meaning())),
    }
}

fn arpeggio(ui: &mut Ui, mut line: Rect, studio: &mut Studio) {
    title(ui, line.cut_left(36.0, 0.0), studio, Id::Order);
    menu(ui, line.cut_left(MENU - 36.0, GAP), studio, Id::Order);
    let octaves = counted(studio.settings.octaves, "octave");
    stepper(ui, line.cut_left(124.0, 12.0), studio, Id::Octaves, &octaves);
    title(ui, line.cut_left(30.0, 0.0), studio, Id::Ring);
    switch(ui, line.cut_left(44.0, 0.0), studio, Id::Ring);
}

fn custom_growth(ui: &mut Ui, mut line: Rect, studio: &mut Studio) {
    let id = Id::CustomGrowth;
    title(ui, line.cut_left(90.0, 0.0), studio, id);
    segments_of(ui, line.cut_left(164.0, 0.0), studio, id, &id.parameter().domain.names(), CHOSEN);
}

fn hold(ui: &mut Ui, mut first: Rect, second: Rect, studio: &mut Studio) {
    let shown = Id::MaxHold.parameter().show(&studio.settings);
    stepper(ui, first.cut_right(124.0, GAP), studio, Id::MaxHold, &shown);
    let ui = &dimmed(ui, studio, Id::MaxHold);
    caption(ui, first, Align2::LEFT_CENTER, "Stretch a note by up to");
    for (place, steps) in second.columns(16, 3.0).zip(1..) {
        let response = interact(ui, place, &format!("Stretch by {steps}"), Sense::click());
        let fill = if steps <= studio.value(Id::MaxHold) {
            accent(studio)
        } else if response.hovered() {
            HOVERED
        } else {
            CONTROL
        };
        ui.painter().rect_filled(place.shrink2((0.0, 7.0).into()), 2, fill);
        if response.clicked() {
            studio.set([(Id::MaxHold, steps)]);
        }
        attach(&response, studio, Id::MaxHold);
    }
}

fn rhythm(ui: &mut Ui, mut first: Rect, second: Rect, studio: &mut Studio) {
    let ui = &dimmed(ui, studio, Id::Rhythm);
    let picker = picker(ui, first.cut_left(MENU, GAP), studio, "Rhythms", "rhythm", &RHYTHMS);
    attach(&picker, studio, Id::Rhythm);
    let mut pattern = studio.settings.rhythm.pattern();
    let (before, length) = (pattern.clone(), pattern.0.len());

    let [longer, count, shorter] = [ROW, 64.0, ROW].map(|width| first.cut_right(width, 0.0));
    write(ui.painter(), count, Align2::CENTER_CENTER, &counted(length, "step"), BODY, TEXT);
    let tip = "Add a step to the rhythm.";
    if Button::symbol("Longer", Icon::Plus)
        .tip(tip)
        .unless(length == Rhythm::MAX_LENGTH, "the rhythm has all its steps")
        .show(ui, longer)
        .clicked()
    {
        pattern.0.push(false);
    }
    if Button::symbol("Shorter", Icon::Minus)
        .tip("Drop its last step.")
        .unless(length == 0, "the rhythm has no steps")
        .show(ui, shorter)
        .clicked()
    {
        pattern.0.pop();
    }
    for (index, place) in second.columns(Rhythm::MAX_LENGTH, 3.0).enumerate() {
        let response = interact(ui, place, &format!("Pad {}", index + 1), Sense::click());
        match before.0.get(index) {
            Some(true) => ui.painter().rect_filled(place, 4, accent(studio)),
            Some(false) => {
                ui.painter().rect_filled(place, 4, if response.hovered() { FAINT } else { HOVERED })
            }
            None => {
                let outline = if response.hovered() { FAINT } else { CONTROL };
                ui.painter().rect_stroke(place, 4, Stroke::new(1.0, outline), StrokeKind::Inside)
            }
        };
        let tip = "A lit pad strikes the note, and a grey one rests. Right-click to type.";
        typed_entry(&response, studio, Id::Rhythm);
        if response.on_hover_ui(|ui| explain(ui, tip, studio.why_inactive(Id::Rhythm))).clicked() {
            pattern.0.resize(pattern.0.len().max(index + 1), false);
            pattern.0[index] ^= true;
        }
    }
    if let Some(rhythm) = Rhythm::new(&pattern).filter(|_| pattern != before) {
        studio.set([(Id::Rhythm, rhythm.raw())]);
    }
}

fn chord(ui: &mut Ui, mut first: Rect, second: Rect, studio: &mut Studio) {
    let picker = picker(
        &dimmed(ui, studio, Id::Chord1),
        first.cut_left(MENU, GAP),
        studio,
        "Chords",
        "chord",
        &CHORDS,
    );
    let tip = "The notes to add, in steps of the scale from the seed's note.";
    if picker.on_hover_ui(|ui| explain(ui, tip, studio.why_inactive(Id::Chord1))).double_clicked() {
        studio.set(
            Id::CHORD.into_iter().chain([Id::Voices]).map(|id| (id, id.parameter().default())),
        );
    }
    let voices = counted(studio.settings.voices, "voice");
    stepper(ui, first.cut_right(124.0, 0.0), studio, Id::Voices, &voices);
    for (place, id) in second.columns(Id::CHORD.len(), 4.0).zip(Id::CHORD) {
        let degree = studio.value(id);
        stepper(
            ui,
            place,
            studio,
            id,
            &if degree == 0 { "0".into() } else { format!("{degree:+}") },
        );
    }
}

/// A menu of values that have names. `key` is what they are assigned to.
fn picker(
    ui: &Ui,
    rect: Rect,
    studio: &mut Studio,
    menu_name: &str,
    key: &str,
    list: &[(&str, &str)],
) -> egui::Response {
    let values = |text| read_assignment(key, text).unwrap_or_default().values;
    let current =
        list.iter().find(|(_, text)| studio.settings.with(values(text)) == studio.settings);
    let title = current.map_or(format!("Your own {key}"), |(name, _)| (*name).to_owned());
    let button = Button::new(menu_name).text(&title).menu().show(ui, rect);
    popup(&button, |ui| {
        for entry @ (name, text) in list {
            let place = room(ui, 240.0, 22.0);
            let mark = (current == Some(entry)).then(|| accent(studio));
            if item(ui, place, name, mark).clicked() {
                studio.set(values(text));
                ui.close();
            }
            let ink = if mark.is_some() { CONTROL } else { QUIET };
            write(
                ui.painter(),
                place.shrink2((8.0, 0.0).into()),
                Align2::RIGHT_CENTER,
                text,
                SMALL,
                ink,
            );
        }
    });
    button
}

fn program(ui: &Ui, mut first: Rect, second: Rect, studio: &mut Studio) {
    let tip = "Take the rules from a Bud Music Box program. Its text is saved with the song.";
    if Button::new("Load a program…").tip(tip).show(ui, first.cut_left(MENU, 10.0)).clicked() {
        studio.open_dialog(FilePurpose::Program);
    }
    let program = studio.document.material().program.as_ref();
    let (name, ink) = match program {
        Some(program) => (program.name.clone(), TEXT),
        None if studio.settings.custom_growth == CustomGrowth::AsGrowth => {
            (format!("The example, {}", ProgramText::example().name), TEXT)
        }
        None => ("None loaded".into(), QUIET),
    };
    label(ui, first, Align2::LEFT_CENTER, &name, BODY, ink);
    let failure = studio.phrase().and_then(|phrase| phrase.failure()).filter(|_| program.is_some());
    let explanation = "Grows the seed with rules that you write in a .bmb program.";
    let failure = failure.map(ToString::to_string);
    let (text, ink) = failure.as_deref().map_or((explanation, QUIET), |failure| (failure, WARNING));
    label(ui, second, Align2::LEFT_CENTER, text, SMALL, ink);
}
