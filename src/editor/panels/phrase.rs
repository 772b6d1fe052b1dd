//! The phrase: a piano roll with locks and chords over it, a playhead, and beneath it the
//! derivation and the Shape.

use std::sync::Arc;

use egui::{Align2, Rect, Shape, Stroke, Ui, vec2};

use super::chords::{self, ChordLane};
use super::footer::drag;
use super::hand::HandMenu;
use super::overlays::Overlay;
use super::shape::{self, ShapeLane};
use super::song::SongView;
use super::zoom::Zoom;
use super::{derivation, legend, ruler, selection};
use crate::editor::factory::EXAMPLES;
use crate::editor::icons::Icon;
use crate::editor::look::{
    BODY, CONTROL, Cut, FAINT, GAP, LARGE, QUIET, ROW, SMALL, TEXT, WELL, colour,
};
use crate::editor::picture::{Mark, Picture};
use crate::editor::roll::{Blot, Roll};
use crate::editor::studio::{ClipKind, Studio};
use crate::editor::widgets::{Button, accent, card, label, width_of, write};
use crate::phrase::{ChordSource, HandEdit, Kind};
use crate::settings::{Fit, Id, Raw, SoloVoice};
use crate::text::counted;
use crate::time::Span;

pub(super) struct PhraseView {
    /// While it is shown in the phrase's place.
    pub song: Option<SongView>,
    zoom: Zoom,
    chords: ChordLane,
    shape: ShapeLane,
    hand: HandMenu,
    drawn: Option<Drawn>,
}

/// The shapes of a picture, which a moving playhead does not change.
struct Drawn {
    picture: Arc<Picture>,
    view: View,
    lanes: derivation::Lanes,
    notes: Vec<Shape>,
}

/// All that the shapes depend on besides the picture.
#[derive(Clone, Copy, PartialEq)]
struct View {
    rect: Rect,
    span: Span,
    highlighted_graft: Option<u32>,
    highlighted_kind: Option<Kind>,
}

/// The strips of the card, from top to bottom. All are as wide as the roll, and share its time.
struct Strips {
    bars: Rect,
    chords: Rect,
    notes: Rect,
    grafts: Rect,
    shape: Rect,
    legend: Rect,
}

impl Strips {
    /// The room at the left, for a strip's name or menu.
    const HEAD: f32 = 80.0;
    /// In a low window the notes matter most, and the strips under them give way before they have less.
    const LEAST_FOR_NOTES: f32 = 80.0;

    fn of(mut room: Rect) -> Self {
        let (bars, chords) = (room.cut_top(19.0, 1.0), room.cut_top(chords::HEIGHT, 2.0));
        let mut spare = room.height() - Self::LEAST_FOR_NOTES;
        let [shape, legend, grafts] =
            [shape::HEIGHT, legend::HEIGHT, derivation::HEIGHT].map(|it| {
                spare -= it + 3.0;
                if spare >= 0.0 { (it, 3.0) } else { (0.0, 0.0) }
            });
        let [legend, shape, grafts] =
            [legend, shape, grafts].map(|(height, gap)| room.cut_bottom(height, gap));
        Self { bars, chords, notes: room, grafts, shape, legend }
    }

    fn head_of(strip: Rect) -> Rect {
        strip.with_min_x(strip.left() - Self::HEAD).with_max_x(strip.left() - 4.0)
    }
}

impl Default for PhraseView {
    fn default() -> Self {
        let (chords, shape, hand) = Default::default();
        Self { song: None, zoom: Zoom::on("the phrase"), chords, shape, hand, drawn: None }
    }
}

impl PhraseView {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) {
        let mut inside = card(ui, rect, 6.0);
        let Some(picture) = studio.picture.clone() else {
            *self = Self::default();
            if studio.is_ready() {
                welcome(ui, inside, studio);
            }
            return;
        };
        let picture = self.hand.preview.clone().unwrap_or(picture);
        let mut title = inside.cut_top(22.0, 0.0);
        self.choose_view(ui, &mut title);
        if let Some(song) = &mut self.song {
            inside.min.y += 4.0;
            let rest = song.show(ui, title, inside, studio, overlay);
            return chords::offers(ui, rest, studio, overlay);
        }
        let rest = self.title(ui, title, studio, &picture);
        chords::offers(ui, rest, studio, overlay);
        inside.min.x += Strips::HEAD;
        let wheel = ui.input(|input| input.smooth_scroll_delta());
        let wheel = if ui.rect_contains_pointer(rect) { wheel.x + wheel.y } else { 0.0 };
        let span = self.zoom.span(ui, &mut inside, picture.phrase.length, wheel);
        let strips = Strips::of(inside);
        let (roll, lanes) = (Roll { rect: strips.notes, span, rows: &picture.rows }, strips.grafts);

        roll.paint_grid(ui.painter(), picture.phrase.metre);
        ruler::show(ui, strips.bars, &roll, studio, picture.phrase.metre);
        self.chords.show(
            ui,
            [Strips::head_of(strips.chords), strips.chords],
            &roll,
            studio,
            overlay,
        );
        if lanes.height() > 0.0 {
            let head = Strips::head_of(lanes).shrink2((2.0, 0.0).into());
            write(ui.painter(), head, Align2::RIGHT_CENTER, "Grafts", 10.0, FAINT);
        }
        if strips.shape.height() > 0.0 {
            let places = [Strips::head_of(strips.shape), strips.shape];
            self.shape.show(ui, places, (&roll, picture.phrase.metre), studio);
        }
        let hint = "Click a note to graft on it. Drag over bars for takes of those alone.";
        let hint = if studio.can_edit_by_hand() { hint } else { "" };
        let highlighted_kind = (strips.legend.height() > 0.0)
            .then(|| legend::show(ui, strips.legend, &picture, hint))
            .flatten();
        let drawn = self.drawn.as_ref().filter(|drawn| Arc::ptr_eq(&drawn.picture, &picture));
        let pointed = drawn.and_then(|drawn| drawn.lanes.pointed_at(ui, lanes, &picture));
        if let Some(pointed) = pointed.filter(|pointed| pointed.is_clicked) {
            self.hand.open_for_graft(studio, &picture, pointed.graft, pointed.place);
        }
        let highlighted_graft = pointed.map(|pointed| pointed.graft);
        let view = View { rect: roll.rect, span: roll.span, highlighted_graft, highlighted_kind };
        let drawn =
            self.drawn.take().filter(|it| Arc::ptr_eq(&it.picture, &picture) && it.view == view);
        let drawn = self
            .drawn
            .insert(drawn.unwrap_or_else(|| Drawn::new(&picture, &roll, lanes, view, studio)));
        ui.painter().extend(drawn.notes.iter().cloned());
        drawn.lanes.paint(ui.painter());
        derivation::removed_fills(ui, lanes, &roll, studio);
        let (notes, cursor) = self.hand.notes(ui, &roll, &picture, studio);
        selection::show(ui, &notes, &roll, cursor, studio);
        self.hand.show(ui, &roll, studio);

        if let Some(progress) = studio.progress().filter(|&progress| roll.span.contains(progress)) {
            ui.painter().vline(
                roll.x(progress),
                roll.rect.top()..=lanes.bottom(),
                Stroke::new(1.5, TEXT),
            );
        }
    }

    fn choose_view(&mut self, ui: &Ui, title: &mut Rect) {
        for (name, tip, is_the_song) in [
            ("Phrase", "The bars that are playing.", false),
            ("Song", "The whole part, and its sections.", true),
        ] {
            let button =
                Button::new(name).tip(tip).flat().lit(self.song.is_some() == is_the_song, CONTROL);
            if button.show(ui, title.cut_left(if is_the_song { 44.0 } else { 54.0 }, 2.0)).clicked()
            {
                self.song = is_the_song.then(SongView::default);
            }
        }
        title.min.x += 4.0;
    }

    /// Returns the room that is left in its middle.
    fn title(&mut self, ui: &Ui, mut rect: Rect, studio: &mut Studio, picture: &Picture) -> Rect {
        let phrase = &picture.phrase;
        let is_on = studio.is_auditioning();
        let audition = Button::new("Audition").icon(if is_on { Icon::Stop } else { Icon::Play });
        let audition = audition
            .tip("Hear the phrase while the transport is stopped.")
            .unless(!studio.can_audition(), "the transport or the free clock is running");
        if audition.lit(is_on, accent(studio)).show(ui, rect.cut_right(92.0, GAP)).clicked() {
            studio.toggle_audition();
        }

        self.zoom.buttons(ui, &mut rect, phrase.length, phrase.metre);
        if !studio.document.material().locks.is_empty() {
            let unlock = Button::new("Unlock all")
                .icon(Icon::Unlocked)
                .flat()
                .tip("Let every bar change again.");
            if unlock.show(ui, rect.cut_right(98.0, 0.0)).clicked() {
                studio.unlock_all();
            }
        }
        if !studio.hand_edits().is_empty() {
            let text = format!("Clear {}", counted(studio.hand_edits().iter().count(), "edit"));
            let clear = Button::new("Clear edits").text(&text).icon(Icon::Close).flat();
            let clear =
                clear.tip("Take back every graft, removal and reroll that you made by hand.");
            if clear.show(ui, rect.cut_right(122.0, 0.0)).clicked() {
                studio.take_back(|_| true);
            }
        }
        new_line(ui, &mut rect, studio);
        rect.max.x -= GAP;

        let length = if phrase.length.is_on(phrase.metre.bar()) {
            counted(phrase.length / phrase.metre.bar(), "bar")
        } else {
            format!("{} beats", (phrase.length.quarters() * 100.0).round() / 100.0)
        };
        let mut facts = format!("{length}  ·  {}", counted(picture.marks.len(), "note"));
        if let Some(variation) = studio.evolved_to() {
            facts += &format!("  ·  evolved to variation {variation}");
        }
        if phrase.chords.is_some() && studio.settings.fit != Fit::AddedNotes {
            facts += &format!("  ·  Fit: {}", Id::Fit.parameter().show(&studio.settings));
        }
        let width = (width_of(ui, &facts, SMALL) + 2.0).min(rect.width());
        label(ui, rect.cut_left(width, GAP), Align2::LEFT_CENTER, &facts, SMALL, QUIET);
        rect
    }
}

/// Takes what it needs from the right of `line`.
fn new_line(ui: &Ui, line: &mut Rect, studio: &mut Studio) {
    let Some(voice) = studio.new_line() else { return };
    let (is_alone, ink) = (studio.settings.solo_voice == voice, colour(Kind::Harmony));
    let button = Button::new("Only the new line").icon(Icon::Grip).ink(ink).flat().draggable();
    let button = button.tip("Click to play the harmony alone, or drag it alone onto a track.");
    let response = button.lit(is_alone, ink).show(ui, line.cut_right(140.0, 0.0));
    if response.clicked() {
        studio.set([(Id::SoloVoice, if is_alone { SoloVoice::Off } else { voice }.raw())]);
    } else {
        drag(response, ClipKind::NewLine(voice), studio);
    }
}

impl Drawn {
    fn new(picture: &Arc<Picture>, roll: &Roll, lanes: Rect, view: View, studio: &Studio) -> Self {
        let family = view.highlighted_graft.map(|graft| picture.family(graft));
        let is_faded = |graft: Option<u32>| {
            family.as_ref().is_some_and(|family| graft.is_none_or(|graft| !family[graft as usize]))
        };
        let before_the_end = picture.marks.partition_point(|mark| mark.span.start < roll.span.end);
        let marks = picture.marks[..before_the_end].iter().map(|mark| {
            let is_another_kind = view.highlighted_kind.is_some_and(|kind| kind != mark.kind);
            let fade = if is_faded(mark.graft) || is_another_kind { 0.8 } else { 0.0 };
            // Few notes are faded, and there may be tens of thousands.
            let own = colour(mark.kind);
            let ink = if fade > 0.0 { own.lerp_to_gamma(WELL, fade) } else { own };
            Blot { span: mark.span, key: mark.key, velocity: mark.velocity, ink }
        });
        let lanes =
            derivation::Lanes::new(picture, roll, lanes, studio, |graft| is_faded(Some(graft)));
        let tones = picture.phrase.chords.iter().map(|chords| {
            let opacity = if chords.source == ChordSource::Guessed { 0.07 } else { 0.11 };
            roll.chord_tones(&chords.timeline, opacity)
        });
        // A fill's white is close to the seed's grey, so its time is shaded too.
        let fills = picture.phrase.grafts.iter().filter(|graft| graft.kind == Kind::Fill);
        let fills = fills.map(|fill| roll.x_range(fill.span)).filter(|x| x.span() > 0.0).map(|x| {
            let column = Rect::from_x_y_ranges(x, roll.rect.y_range());
            Shape::rect_filled(column, 0, colour(Kind::Fill).gamma_multiply(0.08))
        });
        let left_out = roll.outlines(picture.left_out.iter().map(|it| (it.span, it.key)));
        let notes = tones.chain(fills).chain(left_out).chain(roll.shapes(marks));
        let notes = notes.chain(pins(picture, roll, studio)).collect();
        Self { picture: Arc::clone(picture), view, lanes, notes }
    }
}

/// A dot over each note that was edited by hand: full for a graft, and hollow for a removal.
fn pins(picture: &Picture, roll: &Roll, studio: &Studio) -> Vec<Shape> {
    let pin = |edit| {
        let (HandEdit::Graft(place, _) | HandEdit::Remove(place)) = edit else { return None };
        let host = |mark: &Mark| picture.phrase.grafts[mark.graft? as usize].host;
        let mark = picture.marks.iter().find(|it| [it.place, host(it)].contains(&Some(place)))?;
        let centre = roll.place(mark.span, mark.key)?.left_top() + vec2(2.5, -5.0);
        Some(match edit {
            HandEdit::Remove(_) => Shape::circle_stroke(centre, 2.4, (1.0, TEXT)),
            _ => Shape::circle_filled(centre, 2.6, TEXT),
        })
    };
    studio.hand_edits().iter().filter(|_| studio.can_edit_by_hand()).filter_map(pin).collect()
}

/// What a new user sees first.
fn welcome(ui: &Ui, rect: Rect, studio: &mut Studio) {
    ui.painter().rect_filled(rect, 3, WELL);
    let mut room =
        Rect::from_center_size(rect.center(), vec2(rect.width().min(620.0), 92.0 + ROW + GAP));
    chords::before_any_note(ui, room.cut_bottom(ROW, GAP), studio);
    write(
        ui.painter(),
        room.cut_top(24.0, 4.0),
        Align2::CENTER_CENTER,
        "Put a clip on this track, and press play",
        LARGE + 2.0,
        TEXT,
    );
    let line = "Budwood hears it once, and then plays other takes of it. Or drop a MIDI file here, or try an example:";
    write(ui.painter(), room.cut_top(20.0, 14.0), Align2::CENTER_CENTER, line, BODY, QUIET);
    let buttons = Rect::from_center_size(room.center(), vec2(460.0, ROW)).columns(4, GAP);
    for (place, (name, example)) in buttons.zip(EXAMPLES) {
        if Button::new(&format!("Try {name}")).text(name).icon(Icon::Play).show(ui, place).clicked()
        {
            studio.load_example(example);
            if !studio.playhead.rolling {
                studio.toggle_audition();
            }
        }
    }
}
