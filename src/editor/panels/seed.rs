//! The seed and the guests: a small piano roll, how the seed is taken, and the status.

use egui::{Align2, Rect, Sense, Ui};

use super::drawing::{Drawing, ink_of, metre_of};
use super::status;
use crate::capture::Clip;
use crate::editor::factory::EXAMPLES;
use crate::editor::icons::Icon;
use crate::editor::look::{BODY, Cut, GAP, QUIET, ROW, SMALL};
use crate::editor::roll::{Blot, GUTTER, Roll, Rows};
use crate::editor::studio::{FilePurpose, Line, Studio};
use crate::editor::widgets::{
    Button, accent, advised_menu, card, interact, item, label, menu, popup, room, write,
};
use crate::settings::{Id, Step};
use crate::text::counted;
use crate::time::{Span, Ticks};

const INPUTS: [&str; 5] = [
    "Varies the track in place, and plays on when it rests.",
    "Varies the track in place, and rests when it does.",
    "Varies the track in place, in fixed windows of so many bars.",
    "Keeps the seed that it has, and ignores later notes.",
    "A held key plays the phrase, moved to that key.",
];

/// The width of the card beside the roll.
pub(super) const SIDE: f32 = 400.0;

/// `title` is what the tabs have left of the first line.
pub(super) fn show(
    ui: &mut Ui,
    [mut title, mut inside, side]: [Rect; 3],
    studio: &mut Studio,
    drawing: &mut Option<Drawing>,
) {
    let mut side = card(ui, side, GAP);
    if let Line::Guest(index) = studio.line {
        // A guest with no notes has a tab only while it is being drawn.
        let count = studio.guests().len();
        if index > count || (index == count && drawing.is_none()) {
            studio.line = Line::Seed;
        }
    }
    let clip = studio.line_clip();
    if drawing.as_ref().is_some_and(|drawing| drawing.line != studio.line) {
        *drawing = Some(Drawing::of(studio, clip.as_ref()));
    }

    let toggle = match drawing {
        Some(_) => Button::new("Done").lit(true, accent(studio)),
        None => Button::new("Edit")
            .icon(Icon::Pencil)
            .flat()
            .tip("Draw, move or type these notes, and set their velocity."),
    };
    let mut toggles = toggle.show(ui, title.cut_right(62.0, 4.0)).clicked();
    if let Line::Guest(index) = studio.line {
        let remove = Button::symbol("Remove the guest", Icon::Close).flat();
        if remove.tip("Remove this guest.").show(ui, title.cut_right(24.0, 4.0)).clicked() {
            studio.remove_guest(index);
            (studio.line, *drawing) = (Line::Seed, None);
        }
    }
    if let Some(drawing) = drawing {
        drawing.zoom_buttons(ui, &mut title, studio, clip.as_ref());
    }
    title.min.x += GAP;
    label(ui, title, Align2::LEFT_CENTER, &describe(studio, clip.as_ref()), SMALL, QUIET);

    inside.min.x += GUTTER;
    match drawing {
        Some(drawing) => {
            drawing.show(ui, inside, studio, clip.as_ref());
            drawing.tools(ui, &mut side, studio, clip.as_ref());
        }
        None => toggles |= overview(ui, inside, studio, clip.as_ref()),
    }
    if toggles {
        *drawing = drawing.is_none().then(|| Drawing::of(studio, clip.as_ref()));
    }

    let mut row = side.cut_top(ROW, 5.0);
    let forget = Button::new("Forget")
        .tip("Drop the seed, and listen for another. The chords that you gave stay.")
        .unless(!studio.can_forget(), Studio::NO_SEED);
    if forget.show(ui, row.cut_right(62.0, 6.0)).clicked() {
        studio.forget();
    }
    if load(ui, row.cut_right(70.0, 6.0), studio) {
        *drawing = None;
    }
    menu(ui, row.cut_right(86.0, 6.0), studio, Id::SeedLength);
    write(ui.painter(), row.cut_left(32.0, 0.0), Align2::LEFT_CENTER, "Input", SMALL, QUIET);
    advised_menu(ui, row, studio, Id::Input, &INPUTS);
    status::block(ui, side, studio);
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
    let (metre, painter) = (metre_of(studio, clip), ui.painter());
    let heard = studio.heard().filter(|_| clip.is_none());
    let (notes, length) = match (clip, &heard) {
        (Some(clip), _) => (clip.notes(), clip.length()),
        (None, Some(heard)) => (&heard.notes[..], heard.length),
        (None, None) => (&[][..], metre.bar() * studio.settings.seed_length.into()),
    };
    let rows = Rows::around(notes.iter().map(|note| note.key), studio.is_drums());
    let roll = Roll { rect, span: Span::new(Ticks::ZERO, length), rows: &rows };
    roll.paint_grid(painter, metre);
    if let Some(heard) = &heard {
        let so_far = roll.x_range(Span::new(Ticks::ZERO, heard.so_far));
        let so_far = Rect::from_x_y_ranges(so_far, rect.y_range());
        painter.rect_filled(so_far, 3, accent(studio).gamma_multiply(0.12));
    }
    let blots = notes.iter().map(|note| Blot {
        span: Span::new(note.start, note.end().min(length)),
        key: note.key,
        velocity: note.velocity,
        ink: ink_of(studio.line),
    });
    painter.extend(roll.shapes(blots.clone()));
    if notes.is_empty() {
        let words = "What Budwood hears on the track appears here";
        write(painter, rect, Align2::CENTER_CENTER, words, BODY, QUIET);
    }
    let response = interact(ui, rect, "Seed notes", Sense::click());
    let blots = blots.map(|blot| (blot.span, blot.key, blot));
    let mut tip = "Click to edit these notes.".to_owned();
    if let Some(note) = response.hover_pos().and_then(|point| roll.nearest(blots, point)) {
        roll.ring(painter, note.span, note.key);
        tip = format!("{}\n{tip}", rows.describe(note.key, note.velocity));
    }
    response.on_hover_text_at_pointer(tip).clicked()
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
