//! The menu of presets: those built in, and the user's own.

use std::path::PathBuf;

use egui::{Align2, Rect, ScrollArea, Ui};

use super::overlays::Overlay;
use crate::editor::look::{Cut, FAINT, GAP, ROW, SMALL};
use crate::editor::studio::{Answer, FilePurpose, Studio};
use crate::editor::widgets::{Button, accent, caption, item, popup, room, write};
use crate::formats::factory::JOBS;

const COLUMN: f32 = 144.0;
const LINE: f32 = 24.0;

#[derive(Default)]
pub(super) struct PresetMenu {
    /// The user's, as of when the menu was opened.
    files: Vec<(String, PathBuf)>,
}

impl PresetMenu {
    pub fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) {
        let title = match studio.document.preset() {
            Some(preset) if preset.settings == studio.settings => preset.name.clone(),
            Some(preset) => format!("{} (changed)", preset.name),
            None => "Presets".into(),
        };
        let tip = "Settings for a job. A preset never changes the seed or the chords.";
        let button = Button::new("Presets").text(&title).tip(tip).menu().show(ui, rect);
        if button.clicked() {
            self.files = studio.folders.list_presets();
        }
        popup(&button, |ui| {
            let longest = JOBS.iter().map(|job| job.presets.len()).max().unwrap_or(0);
            let mut all = room(ui, COLUMN * (JOBS.len() + 1) as f32, LINE * (longest + 1) as f32);
            for job in &JOBS {
                let mut column = heading(ui, all.cut_left(COLUMN, 0.0), job.name);
                for preset in job.presets {
                    if entry(ui, column.cut_top(LINE, 0.0), studio, preset.name) {
                        studio.load_factory_preset(preset);
                    }
                }
            }
            self.own(ui, heading(ui, all, "Yours"), studio, overlay);
        });
    }

    fn own(
        &self,
        ui: &mut Ui,
        mut column: Rect,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) {
        let mut buttons = column.cut_bottom(ROW, GAP).columns(2, 4.0);
        let [save, open] = [(); 2].map(|()| buttons.next().unwrap_or(column));
        if Button::new("Save…").tip("Keep these settings as a file.").show(ui, save).clicked() {
            *overlay = Some(Overlay::SavePreset("My preset".into()));
            ui.close();
        }
        if Button::new("Open…").tip("Load a preset file from anywhere.").show(ui, open).clicked()
        {
            studio.open_dialog(FilePurpose::Preset);
            ui.close();
        }
        if self.files.is_empty() {
            let place = column.cut_top(LINE, 0.0).shrink2((8.0, 0.0).into());
            write(ui.painter(), place, Align2::LEFT_CENTER, "None saved yet", SMALL + 1.0, FAINT);
        }
        let mut list = ui.new_child(egui::UiBuilder::new().max_rect(column));
        ScrollArea::vertical().show_rows(&mut list, LINE, self.files.len(), |ui, rows| {
            for (name, path) in &self.files[rows] {
                let place = room(ui, ui.available_width(), LINE);
                if entry(ui, place, studio, name) {
                    studio.answer(FilePurpose::Preset, Answer::Chosen(path.clone()));
                }
            }
        });
    }
}

/// Returns the room below it.
fn heading(ui: &Ui, mut column: Rect, text: &str) -> Rect {
    caption(ui, column.cut_top(LINE, 0.0).shrink2((8.0, 0.0).into()), Align2::LEFT_CENTER, text);
    column
}

fn entry(ui: &Ui, rect: Rect, studio: &Studio, name: &str) -> bool {
    let is_loaded = studio.document.preset().is_some_and(|loaded| loaded.name == name);
    let is_chosen = item(ui, rect, name, is_loaded.then(|| accent(studio))).clicked();
    if is_chosen {
        ui.close();
    }
    is_chosen
}
