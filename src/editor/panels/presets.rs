//! The presets, built in and the user's own: a menu by job, and arrows that go through them all.

use std::path::PathBuf;

use egui::{Align2, Rect, Response, ScrollArea, Ui};

use super::overlays::Overlay;
use crate::editor::icons::Icon;
use crate::editor::look::{BODY, CONTROL, Cut, FAINT, GAP, QUIET, ROW, SMALL, TEXT};
use crate::editor::studio::{Answer, FilePurpose, Studio};
use crate::editor::widgets::{Button, accent, item, label, popup, room, write};
use crate::formats::factory::{self, Job};

const COLUMN: f32 = 164.0;
const LINE: f32 = 23.0;
/// A column has as many jobs as fit in this height.
const TALLEST: f32 = 13.0 * LINE + GAP;

const GENERAL: &str = "Settings for a job. A preset never changes the seed or the chords.";

#[derive(Default)]
pub(super) struct PresetMenu {
    /// The user's, as of when the menu was opened.
    files: Vec<(String, PathBuf)>,
}

impl PresetMenu {
    pub fn show(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) {
        for (place, name, icon, by) in [
            (rect.cut_left(ROW, 2.0), "Previous preset", Icon::Left, -1),
            (rect.cut_right(ROW, 2.0), "Next preset", Icon::Right, 1),
        ] {
            if Button::symbol(name, icon).tip(name).show(ui, place).clicked() {
                studio.step_through_presets(by);
            }
        }
        let title = match studio.document.preset() {
            Some(preset) if preset.is_unchanged_in(&studio.settings) => preset.name.clone(),
            Some(preset) => format!("{} (changed)", preset.name),
            None => "Presets".into(),
        };
        let loaded = studio.document.preset().and_then(|it| factory::find(&it.name));
        let tip = loaded.map_or(GENERAL, |preset| preset.description);
        let button = Button::new("Presets").text(&title).tip(tip).menu().show(ui, rect);
        if button.clicked() {
            self.files = studio.folders.list_presets();
        }
        popup(&button, |ui| {
            let (jobs, part) = (studio.jobs(), studio.phrase().map(|it| it.heard_as));
            let columns = columns(&jobs);
            let width = COLUMN * (columns.len() + 1) as f32;
            let mut all = room(ui, width, TALLEST);
            let mut description = GENERAL.to_owned();
            let places = columns.iter().flat_map(|jobs| {
                let mut column = all.cut_left(COLUMN, 0.0);
                jobs.iter().map(move |job| (job, column.cut_top(height_of(job), GAP)))
            });
            for (job, place) in places {
                ui.set_opacity(1.0);
                let mut column = heading(ui, place, job.name, studio);
                for preset in job.presets {
                    ui.set_opacity(if preset.suits(part) { 1.0 } else { 0.5 });
                    let response = entry(ui, column.cut_top(LINE, 0.0), studio, preset.name);
                    if response.clicked() {
                        studio.load_factory_preset(preset);
                    } else if response.hovered() || response.has_focus() {
                        description =
                            format!("{} For {}.", preset.description, preset.parts_in_words());
                    }
                }
            }
            ui.set_opacity(1.0);
            self.own(ui, heading(ui, all, "Yours", studio), studio, overlay);
            let foot = room(ui, width, ROW + GAP);
            ui.painter().hline(foot.x_range(), foot.top() + GAP, (1.0, CONTROL));
            let (place, ink) = (
                foot.shrink2((GAP, 0.0).into()),
                if description == GENERAL { QUIET } else { TEXT },
            );
            label(ui, place, Align2::LEFT_BOTTOM, &description, BODY, ink);
        });
    }

    fn own(
        &self,
        ui: &mut Ui,
        mut column: Rect,
        studio: &mut Studio,
        overlay: &mut Option<Overlay>,
    ) {
        let mut buttons = column.cut_bottom(ROW, 4.0).columns(2, 4.0);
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
                if entry(ui, place, studio, name).clicked() {
                    studio.answer(FilePurpose::Preset, Answer::Chosen(path.clone()));
                }
            }
        });
    }
}

fn height_of(job: &Job) -> f32 {
    LINE * (job.presets.len() + 1) as f32
}

fn columns<'a>(mut rest: &'a [&'a Job]) -> Vec<&'a [&'a Job]> {
    let mut columns = Vec::new();
    while !rest.is_empty() {
        let mut bottom = -GAP;
        let fitting = rest.iter().take_while(|job| {
            bottom += GAP + height_of(job);
            bottom <= TALLEST
        });
        columns.extend(rest.split_off(..fitting.count().max(1)));
    }
    columns
}

/// Returns the room below it.
fn heading(ui: &Ui, mut column: Rect, text: &str, studio: &Studio) -> Rect {
    let place = column.cut_top(LINE, 0.0).shrink2((GAP, 0.0).into());
    write(ui.painter(), place, Align2::LEFT_CENTER, text, SMALL + 0.5, accent(studio));
    column
}

fn entry(ui: &Ui, rect: Rect, studio: &Studio, name: &str) -> Response {
    let is_loaded = studio.document.preset().is_some_and(|loaded| loaded.name == name);
    let response = item(ui, rect, name, is_loaded.then(|| accent(studio)));
    if response.clicked() {
        ui.close();
    }
    response
}
