//! Picking one chord: the likeliest first, and then any root, kind and bass.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, Ui, UiBuilder};

use super::typing::Typing;
use crate::editor::look::{CHOSEN, Cut, GAP, ROW};
use crate::editor::panels::overlays::Overlay;
use crate::editor::studio::{Cell, Pending, Reach, Round, Snapshot, Studio};
use crate::editor::widgets::{Button, accent, caption, heading, item, room};
use crate::harmony::Chord;
use crate::midi::Key;
use crate::pitch::RootedScale;
use crate::score::NO_CHORD;
use crate::time::{Span, Ticks};

const WIDTH: f32 = 600.0;
const COLUMNS: usize = 8;
const LINE: f32 = 22.0;

#[rustfmt::skip]
const KINDS: [&str; 24] = [
    "", "m", "7", "m7", "maj7", "sus2", "sus4", "5",
    "6", "m6", "add9", "madd9", "dim", "dim7", "m7b5", "aug",
    "9", "m9", "maj9", "7sus4", "7b9", "11", "13", "mMaj7",
];

/// A lane's picker, which opens when its chords have been worked out.
#[derive(Default)]
pub(in crate::editor::panels) struct Picking {
    pub opening: Pending<Option<Picker>>,
    pub open: Option<Picker>,
}

impl Picking {
    /// Returns a picker that has just closed, so that the click which closed it need not open it again.
    pub fn show(
        &mut self,
        ui: &Ui,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) -> Option<Picker> {
        self.open = self.opening.take().flatten().or(self.open.take());
        self.open.take_if(|picker| !picker.show(ui, studio, overlay))
    }
}

/// It holds all that it needs from when it was opened, since the song may play on to other chords.
pub(in crate::editor::panels) struct Picker {
    round: Round,
    cell: Cell,
    /// The cell's, in the window.
    place: Rect,
    key: RootedScale,
    likeliest: Vec<Chord>,
    /// The cell's second half with the likeliest other chord, if the cell is long enough to split.
    second_half: Option<(Span, Chord)>,
    /// Of the chords that are listed by kind.
    root: usize,
    reach: Reach,
}

impl Picker {
    pub fn open(song: &Snapshot, cell: Cell, place: Rect) -> Option<Self> {
        let (phrase, span) = (song.phrase()?, cell.span);
        let middle = span.start + span.length().scaled(1, 2);
        let cuts =
            [phrase.metre.bar(), phrase.metre.beat(), Ticks::EIGHTH].map(|it| middle.round(it));
        let cut = cuts.into_iter().find(|&cut| span.start < cut && cut < span.end);
        let second_half = cut.map(|cut| Span::new(cut, span.end)).and_then(|half| {
            // The chord that comes next would only move the change.
            let next = song.chords()?.timeline.chord_at(span.end);
            let is_new = |&chord: &Chord| ![cell.chord, next].contains(&Some(chord));
            Some((half, song.likeliest_chords(half).into_iter().find(is_new)?))
        });
        Some(Self {
            round: song.round()?,
            root: cell.chord.map_or(phrase.key.root.class(), Chord::root),
            cell,
            place,
            key: phrase.key.clone(),
            likeliest: song.likeliest_chords(span),
            second_half,
            reach: Reach::EveryTime,
        })
    }

    /// For the chord at a song position.
    pub fn open_at(song: &Snapshot, position: Ticks, place: Rect) -> Option<Self> {
        let (there, progress) = song.at(position)?;
        let cell = there.chord_cells().into_iter().find(|it| it.span.contains(progress))?;
        Self::open(&there, cell, place)
    }

    pub fn is_under(&self, place: Rect) -> bool {
        self.place == place
    }

    pub fn is_for(&self, cell: &Cell) -> bool {
        self.cell == *cell
    }

    /// Returns whether it is still open.
    fn show(&mut self, ui: &Ui, studio: &mut Studio, overlay: &mut Option<Overlay>) -> bool {
        let mut is_open = true;
        let id = ui.make_persistent_id("chord picker");
        let popup =
            Popup::new(id, ui.ctx().clone(), self.place, ui.layer_id()).gap(4.0).width(WIDTH);
        let popup = popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let shown = popup.open_bool(&mut is_open).show(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            self.choose_reach(ui, studio);
            let picked = self.chords(ui, studio).map(|chord| (self.cell.span, Some(chord)));
            ui.add_space(GAP);
            let edit = self.buttons(ui, studio, overlay).or(picked);
            edit.inspect(|&(span, chord)| studio.set_chord(&self.round, span, chord, self.reach))
                .is_some()
        });
        is_open && overlay.is_none() && !shown.is_some_and(|it| it.inner)
    }

    /// Only where the chart plays the chord more than once.
    fn choose_reach(&mut self, ui: &mut Ui, studio: &Studio) {
        let times = studio.returns_of(&self.round, self.cell.span).len();
        if times < 2 {
            return;
        }
        let mut line = room(ui, WIDTH, LINE + 2.0);
        line.min.x += GAP;
        caption(ui, line.cut_left(52.0, 0.0), Align2::LEFT_CENTER, "Change");
        let all = format!("All {times} times");
        for (reach, name, text) in [
            (Reach::EveryTime, "Every time", all.as_str()),
            (Reach::OnlyHere, "Only here", "Only here"),
        ] {
            if Button::new(name)
                .text(text)
                .lit(self.reach == reach, CHOSEN)
                .show(ui, line.cut_left(104.0, 4.0))
                .clicked()
            {
                self.reach = reach;
            }
        }
        ui.add_space(GAP);
    }

    fn chords(&mut self, ui: &mut Ui, studio: &Studio) -> Option<Chord> {
        heading(ui, WIDTH, "Likeliest here");
        let likely = self.grid(ui, "likeliest", &self.likeliest, studio);
        ui.add_space(GAP);
        self.root = classes(ui, "Root", self.root).unwrap_or(self.root);
        ui.add_space(2.0);
        let root = Key::CLASS_NAMES[self.root];
        let kinds = KINDS.iter().filter_map(|kind| Chord::try_from(format!("{root}{kind}")).ok());
        let of_a_kind = self.grid(ui, "kinds", &kinds.collect::<Vec<_>>(), studio);
        let over_a_bass = self.cell.chord.and_then(|chord| {
            ui.add_space(GAP);
            classes(ui, "Bass", chord.bass()).map(|bass| chord.with_bass(bass))
        });
        likely.or(of_a_kind).or(over_a_bass)
    }

    fn grid(&self, ui: &mut Ui, name: &str, chords: &[Chord], studio: &Studio) -> Option<Chord> {
        let mut rect = room(ui, WIDTH, LINE * chords.len().div_ceil(COLUMNS) as f32);
        // A chord may be in both grids.
        let ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
        let mut picked = None;
        for row in chords.chunks(COLUMNS) {
            for (place, &chord) in rect.cut_top(LINE, 0.0).columns(COLUMNS, 2.0).zip(row) {
                let mark = (Some(chord) == self.cell.chord).then(|| accent(studio));
                if item(&ui, place, &chord.name(&self.key), mark).clicked() {
                    picked = Some(chord);
                }
            }
        }
        picked
    }

    /// Returns the edit that was asked for.
    fn buttons(
        &self,
        ui: &mut Ui,
        studio: &Studio,
        overlay: &mut Option<Overlay>,
    ) -> Option<(Span, Option<Chord>)> {
        let mut line = room(ui, WIDTH, ROW);
        let all = Button::new("Type them all…").tip("Type or paste the whole progression.");
        if all.show(ui, line.cut_right(124.0, GAP)).clicked() {
            *overlay = Some(Overlay::Chords(Typing::of(studio)));
        }
        let none = Button::new(NO_CHORD).tip("No chord: the notes keep to the key alone.");
        let is_none = none.show(ui, line.cut_left(64.0, 6.0)).clicked();
        let split = Button::new("Split in two")
            .unless(self.second_half.is_none(), "the chord is too short");
        let split = split.tip("Give the second half another chord.");
        let is_split = split.show(ui, line.cut_left(104.0, 0.0)).clicked();
        let half = self.second_half.filter(|_| is_split).map(|(span, chord)| (span, Some(chord)));
        half.or(is_none.then_some((self.cell.span, None)))
    }
}

/// A row of the twelve pitch classes. Returns the one that was clicked.
fn classes(ui: &mut Ui, title: &str, chosen: usize) -> Option<usize> {
    let mut line = room(ui, WIDTH, LINE + 2.0);
    line.min.x += GAP;
    caption(ui, line.cut_left(36.0, 0.0), Align2::LEFT_CENTER, title);
    let mut clicked = None;
    for (class, (place, text)) in line.columns(12, 2.0).zip(Key::CLASS_NAMES).enumerate() {
        let name = format!("{title} {text}");
        if Button::new(&name).text(text).lit(chosen == class, CHOSEN).show(ui, place).clicked() {
            clicked = Some(class);
        }
    }
    clicked
}

pub(super) fn name_of(chord: Option<Chord>, key: &RootedScale) -> String {
    chord.map_or_else(|| NO_CHORD.to_owned(), |chord| chord.name(key))
}
