//! Typing or pasting a whole progression.

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Event, Key, Modifiers, RichText, ScrollArea, TextEdit, Ui};

use super::joining::{JOIN, join};
use crate::editor::look::{CHORD_TONE, Cut, GAP, LARGE, QUIET, ROW, WARNING};
use crate::editor::status::sentence;
use crate::editor::studio::{FilePurpose, Pending, Snapshot, Studio};
use crate::editor::widgets::{Button, accent, caption, room};
use crate::harmony::{Progression, ProgressionError};
use crate::text::{counted, shortened};
use crate::time::Metre;

const WIDTH: f32 = 600.0;

pub(in crate::editor::panels) struct Typing {
    text: String,
    is_changed: bool,
    /// The chords as they are, which typing starts from.
    written: Pending<String>,
    /// It stays until the text is changed.
    mistake: Option<ProgressionError>,
    /// The text that was last read, and what it reads as.
    reading: (String, Option<Reading>),
    /// The bytes to select, until the field has the focus.
    to_select: Option<Range<usize>>,
}

struct Reading {
    bars: String,
    notices: Vec<String>,
}

impl Typing {
    pub fn of(studio: &Studio) -> Self {
        let written = studio.in_background(Snapshot::progression_text);
        Self {
            text: String::new(),
            is_changed: false,
            written,
            mistake: None,
            reading: Default::default(),
            to_select: Some(0..0),
        }
    }

    /// Returns whether suggestions were asked for.
    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) -> bool {
        if let Some(written) = self.written.take().filter(|_| self.text.is_empty()) {
            self.text = drawable(&written);
            // All is selected, so that typing replaces it.
            self.to_select = Some(0..self.text.len());
        }
        ui.set_width(WIDTH);
        ui.label(RichText::new("The song's chords").size(LARGE));
        let how = "Each chord is a bar: Am F C G. For more in a bar, write the bar lines: Am | F G | C . . E7. \
                   Name sections as in Chorus: F G C C, and Chorus alone plays it again. You can also paste a \
                   song sheet, or write numerals such as i VI III VII.";
        ui.label(RichText::new(how).color(QUIET));
        ui.add_space(GAP);
        let is_entered = self.field(ui);
        let mistake = self.mistake.as_ref().map(|mistake| self.explain(mistake));
        ui.label(match mistake {
            Some(words) => RichText::new(words).color(WARNING),
            None => RichText::new("Enter uses them, and Shift+Enter starts a new line.").weak(),
        });
        self.show_reading(ui, studio);
        ui.add_space(GAP);
        sharing(ui, studio);
        ui.add_space(GAP);

        let mut buttons = room(ui, WIDTH, ROW);
        let confirm = Button::new("Use chords").lit(true, accent(studio));
        if confirm.show(ui, buttons.cut_right(96.0, GAP)).clicked() || is_entered {
            match studio.type_progression(&self.text) {
                Ok(()) => ui.close(),
                Err(mistake) => {
                    let end = self.text.len()..self.text.len();
                    self.to_select = Some(mistake.word().map_or(end, |word| word.bytes.clone()));
                    self.mistake = Some(mistake);
                    ui.ctx().request_repaint();
                }
            }
        }
        if Button::new("Cancel").show(ui, buttons.cut_right(80.0, 0.0)).clicked() {
            ui.close();
        }
        if Button::new("Load a file…").show(ui, buttons.cut_left(100.0, 4.0)).clicked() {
            studio.open_dialog(FilePurpose::Chords);
            ui.close();
        }
        let copy = Button::new("Copy").tip("Copy the text, to paste it into another instance.");
        if copy.show(ui, buttons.cut_left(60.0, 4.0)).clicked() {
            ui.ctx().copy_text(self.text.clone());
        }
        let suggest =
            Button::new("Suggest…").tip("Hear six progressions under this track's notes.");
        let has_a_tune = studio.phrase().is_some() && !studio.is_drums();
        suggest
            .unless(!has_a_tune, "there is no melody yet")
            .show(ui, buttons.cut_left(84.0, 0.0))
            .clicked()
    }

    /// Whether closing would lose something.
    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    /// What would be played, bar by bar.
    fn show_reading(&mut self, ui: &mut Ui, studio: &Studio) {
        /// Of a line that is laid out in every frame.
        const LONGEST: usize = 600;
        if self.reading.0 != self.text {
            let read = |chart: Progression| {
                let (metre, key) = studio.phrase().map_or_else(
                    || (Metre::COMMON, chart.key_of_its_chords()),
                    |it| (it.metre, it.key.clone()),
                );
                let (bars, count) = (
                    chart.in_bars(metre, &key),
                    chart.timeline(metre, &key).length() / metre.bar(),
                );
                let lines = Vec::from_iter(
                    bars.lines()
                        .filter(|it| !it.starts_with("{end"))
                        .take(64)
                        .map(|it| shortened(it, LONGEST)),
                );
                Reading {
                    bars: format!("Read as {}:\n{}", counted(count, "bar"), lines.join("\n")),
                    notices: chart.notices().to_vec(),
                }
            };
            self.reading = (self.text.clone(), Progression::parse(&self.text).ok().map(read));
        }
        // Its height is fixed, so that the field does not move while it is typed in.
        let area =
            ScrollArea::vertical().id_salt("reading").max_height(84.0).min_scrolled_height(84.0);
        area.auto_shrink(false).show(ui, |ui| {
            if let Some(Reading { bars, notices }) = &self.reading.1 {
                notices.iter().for_each(|it| {
                    _ = ui.label(RichText::new(sentence(it) + ".").color(CHORD_TONE))
                });
                ui.label(RichText::new(bars).color(QUIET));
            }
        });
    }

    /// It has several lines, as a chart has. Returns whether Enter
    /// was pressed in it.
    fn field(&mut self, ui: &mut Ui) -> bool {
        let id = ui.make_persistent_id("Progression");
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        // Shift is asked of the press itself, as it may be up again by the end of a slow frame.
        let is_enter = |event: &Event| matches!(event, Event::Key { key: Key::Enter, pressed: true, modifiers, .. } if !modifiers.shift);
        let is_entered = has_focus
            && ui.input_mut(|input| input.events.extract_if(.., |it| is_enter(it)).count() > 0);
        ui.input_mut(|input| {
            for event in &mut input.events {
                if let Event::Text(text) | Event::Paste(text) = event {
                    *text = drawable(text);
                }
            }
        });
        let cursor = |byte: usize| CCursor::new(self.text[..byte].chars().count());
        let selection =
            self.to_select.clone().map(|it| CCursorRange::two(cursor(it.start), cursor(it.end)));
        // The click that opened the field, or that found a mistake, may take the focus away again.
        self.to_select.take_if(|_| has_focus);
        if selection.is_some() {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            state.cursor.set_char_range(selection);
            state.store(ui.ctx(), id);
        }
        ScrollArea::vertical().max_height(132.0).show(ui, |ui| {
            if self.mistake.is_some() {
                ui.visuals_mut().selection.bg_fill = WARNING.gamma_multiply(0.3);
                ui.visuals_mut().selection.stroke.color = WARNING;
            }
            // Longer than a progression may be, so that too much is refused and not cut short.
            let edit = TextEdit::multiline(&mut self.text).char_limit(Progression::MAX_BYTES + 1);
            let edit = edit.id(id).hint_text("Am F C G").font(egui::FontId::proportional(LARGE));
            let edit = edit.desired_rows(3).desired_width(f32::INFINITY).margin(GAP);
            let edit = edit.return_key(egui::KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter));
            let output = edit.show(ui);
            let response = output.response.response.accessible_name("Progression");
            if response.changed() {
                (self.is_changed, self.mistake, self.to_select) = (true, None, None);
            }
            if let Some(selection) = selection {
                response.request_focus();
                let start = output.galley.pos_from_cursor(selection.secondary);
                ui.scroll_to_rect(start.translate(output.galley_pos.to_vec2()), None);
            }
        });
        is_entered
    }

    fn explain(&self, mistake: &ProgressionError) -> String {
        let words = match mistake.word().filter(|_| self.text.trim().contains('\n')) {
            Some(word) => format!("Line {}: {mistake}", word.line),
            None => sentence(&mistake.to_string()),
        };
        if words.ends_with('?') { words } else { words + "." }
    }
}

/// Who else has these chords, and the way to join or to leave them.
fn sharing(ui: &mut Ui, studio: &mut Studio) {
    let (mut line, offers) = (room(ui, WIDTH, ROW), studio.company.offers.clone());
    let words = match studio.company.joined {
        0 if offers.is_empty() => {
            "Other tracks can join these. If your host keeps plugins apart, copy and paste."
                .to_owned()
        }
        0 => "Another track has chords that you can share.".to_owned(),
        others => format!("An edit here reaches {}.", counted(others, "other track")),
    };
    if studio.company.joined > 0 {
        let leave = Button::new("Leave").tip("Keep these chords, and share no more edits.");
        if leave.show(ui, line.cut_right(80.0, GAP)).clicked() {
            studio.leave();
        }
    } else if !offers.is_empty() {
        let before = studio.document.sharing();
        join(ui, line.cut_right(JOIN, GAP), studio, &offers);
        if studio.document.sharing() != before {
            ui.close();
        }
    }
    caption(ui, line, Align2::LEFT_CENTER, &words);
}

/// With the signs that the font lacks in their plain spelling, which means the same.
fn drawable(text: &str) -> String {
    #[rustfmt::skip]
    const PLAIN: [(&str, &str); 17] = [
        ("\r\n", "\n"), ("\r", "\n"), ("\u{2028}", "\n"), ("\u{2029}", "\n"),
        ("♭", "b"), ("♯", "#"), ("＃", "#"), ("♮", ""), ("△", "Δ"), ("∅", "ø"),
        ("𝄆", "|:"), ("𝄇", ":|"), ("‖", "||"), ("│", "|"), ("｜", "|"), ("→", ">"), ("‑", "-"),
    ];
    PLAIN.iter().fold(text.to_owned(), |text, (sign, plain)| text.replace(sign, plain))
}
