//! The seed and the guests: a small piano roll, how the seed is taken, and the status.

use egui::{Align2, Rect, Sense, Ui};

use super::drawing::{Drawing, ink_of, metre_of};
use super::guests;
use crate::capture::Clip;
use crate::editor::factory::EXAMPLES;
use crate::editor::icons::Icon;
use crate::editor::look::{BODY, Cut, FAINT, GAP, LARGE, QUIET, ROW, SMALL, TEXT, WARNING};
use crate::editor::roll::{GUTTER, Roll, Rows};
use crate::editor::status::{Status, Tone};
use crate::editor::studio::{FilePurpose, Line, Studio};
use crate::editor::widgets::{
    Button, accent, card, interact, item, label, menu, popup, room, write,
};
use crate::settings::{Id, Step};
use crate::text::counted;
use crate::time::{Span, Ticks};

/// The width of the card beside the roll.
pub(super) const SIDE: f32 = 400.0;

pub(super) fn show(
    ui: &mut Ui,
    [rect, side]: [Rect; 2],
    studio: &mut Studio,
    drawing: &mut Option<Drawing>,
) {
    let mut side = card(ui, side, 10.0);
    let mut inside = card(ui, rect, GAP);
    let mut title = inside.cut_top(20.0, 4.0);
    if let Line::Guest(index) = studio.line {
        // A guest with no notes has a tab only while it is being drawn.
        let count = studio.guests().len();
        if index > count || (index == count && drawing.is_none()) {
            studio.line = Line::Seed;
        }
    }
    let draws_a_guest = guests::tabs(ui, &mut title, studio);
    let clip = studio.line_clip();
    if draws_a_guest || drawing.as_ref().is_some_and(|drawing| drawing.line != studio.line) {
        *drawing = Some(Drawing::of(studio, clip.as_ref()));
    }

    let toggle = match drawing {
        Some(_) => Button::new("Done").lit(true, accent(studio)),
        None => Button::new("Edit")
            .icon(Icon::Pencil)
            .flat()
            .tip("Draw these notes with the mouse, or type it."),
    };
    let mut toggles = toggle.show(ui, title.cut_right(62.0, 4.0)).clicked();
    if let Line::Guest(index) = studio.line {
        let remove = Button::symbol("Remove the guest", Icon::Close).flat();
        if remove.tip("Remove this guest.").show(ui, title.cut_right(24.0, 4.0)).clicked() {
            studio.remove_guest(index);
            (studio.line, *drawing) = (Line::Seed, None);
        }
    }
    title.min.x += GAP;
    label(ui, title, Align2::LEFT_CENTER, &describe(studio, clip.as_ref()), SMALL, QUIET);

    inside.min.x += GUTTER;
    match drawing {
        Some(drawing) => {
            drawing.roll(ui, inside, studio, clip.as_ref());
            drawing.tools(ui, side.cut_bottom(3.0 * ROW + 32.0, 0.0), studio, clip.as_ref());
        }
        None => toggles |= overview(ui, inside, studio, clip.as_ref()),
    }
    if toggles {
        *drawing = drawing.is_none().then(|| Drawing::of(studio, clip.as_ref()));
    }

    let mut row = side.cut_top(ROW, GAP);
    let forget = Button::new("Forget")
        .tip("Drop the seed, and listen for another. The chords that you gave stay.")
        .enabled(studio.can_forget());
    if forget.show(ui, row.cut_right(62.0, 6.0)).clicked() {
        studio.forget();
    }
    if load(ui, row.cut_right(70.0, 6.0), studio) {
        *drawing = None;
    }
    menu(ui, row.cut_right(86.0, 6.0), studio, Id::SeedLength);
    write(ui.painter(), row.cut_left(32.0, 0.0), Align2::LEFT_CENTER, "Input", SMALL, QUIET);
    menu(ui, row, studio, Id::Input);
    status(ui, side, studio);
}

fn describe(studio: &Studio, clip: Option<&Clip>) -> String {
    let Some(clip) = clip else { return String::new() };
    let metre = clip.metre();
    let bars = counted(clip.length().ceil(metre.bar()) / metre.bar(), "bar");
    let facts = format!("{bars} of {metre}  ·  {}", counted(clip.notes().len(), "note"));
    match studio.phrase().filter(|_| studio.line == Line::Seed) {
        Some(phrase) => format!("{facts}  ·  {} grid", Step::name_of(phrase.step)),
        None => facts,
    }
}

/// Returns whether it was clicked.
fn overview(ui: &Ui, rect: Rect, studio: &Studio, clip: Option<&Clip>) -> bool {
    let metre = metre_of(studio, clip);
    let notes = clip.map_or(&[][..], Clip::notes);
    let rows = Rows::around(notes.iter().map(|note| note.key), studio.is_drums());
    let length = clip.map_or(metre.bar() * studio.settings.seed_length.into(), Clip::length);
    let roll = Roll { rect, span: Span::new(Ticks::ZERO, length), rows: &rows };
    roll.paint_grid(ui.painter(), metre);
    let marks = notes
        .iter()
        .map(|note| (Span::new(note.start, note.end().min(length)), note.key, ink_of(studio.line)));
    ui.painter().extend(roll.shapes(marks));
    if clip.is_none() {
        if let Some(window) = studio.activity.listening.filter(|_| studio.playhead.rolling) {
            let heard = roll.x_range(Span::new(Ticks::ZERO, studio.playhead.song - window.start));
            let heard = Rect::from_x_y_ranges(heard, rect.y_range());
            ui.painter().rect_filled(heard, 3, accent(studio).gamma_multiply(0.12));
        }
        write(
            ui.painter(),
            rect,
            Align2::CENTER_CENTER,
            "What Budwood hears on the track appears here",
            BODY,
            QUIET,
        );
    }
    interact(ui, rect, "Seed notes", Sense::click())
        .on_hover_text("Click to edit these notes.")
        .clicked()
}

/// Returns whether another seed was chosen.
fn load(ui: &Ui, rect: Rect, studio: &mut Studio) -> bool {
    let tip = "Take the seed from a file, an example or the phrase.";
    let mut is_chosen = false;
    popup(&Button::new("Load").tip(tip).menu().show(ui, rect), |ui| {
        let mut line = |ui: &mut Ui, name: &str| {
            let place = room(ui, 170.0, 24.0);
            let is_clicked = item(ui, place, name, None).clicked();
            is_chosen |= is_clicked;
            is_clicked
        };
        if line(ui, "From a MIDI file…") {
            studio.open_dialog(FilePurpose::Seed);
        }
        if studio.picture.is_some() && line(ui, "Use phrase as seed") {
            studio.use_phrase_as_seed();
        }
        let heading = room(ui, 170.0, 28.0).shrink2((8.0, 4.0).into());
        write(ui.painter(), heading, Align2::LEFT_BOTTOM, "Examples", SMALL, QUIET);
        for (name, example) in EXAMPLES {
            if line(ui, name) {
                studio.load_example(example);
            }
        }
        if is_chosen {
            ui.close();
        }
    });
    is_chosen
}

fn status(ui: &Ui, mut rect: Rect, studio: &Studio) {
    let Status { tone, title, hint } = Status::of(studio);
    let (dot, ink) = match tone {
        Tone::Resting => (FAINT, TEXT),
        Tone::Active => (accent(studio), TEXT),
        Tone::Warning => (WARNING, WARNING),
    };
    let mut line = rect.cut_top(18.0, 3.0);
    ui.painter().circle_filled(line.cut_left(10.0, 5.0).center(), 4.0, dot);
    label(ui, line, Align2::LEFT_CENTER, &title, LARGE - 1.0, ink);
    rect.min.x += 15.0;
    label(ui, rect.with_max_y(rect.top() + 30.0), Align2::LEFT_TOP, &hint, SMALL + 0.5, QUIET);
}
