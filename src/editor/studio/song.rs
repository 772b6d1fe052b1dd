//! The whole part as it is played, and what the user does with its sections.

use std::sync::Arc;

use super::{Snapshot, Studio};
use crate::document::Revision;
use crate::editor::look::colour;
use crate::editor::roll::{Blot, Rows};
use crate::harmony::{ProgressionError, Section};
use crate::phrase::{SectionName, SongForm, Treatment};
use crate::schedule::{Performance, Sections};
use crate::settings::{Input, Settings};
use crate::text::{fold, shortened};
use crate::time::{Metre, Span, Ticks};

/// More would take too long to grow and to draw.
const MAX_NOTES: usize = 100_000;
const LONGEST_NAME: usize = 40;

/// All its times are song positions.
pub(in crate::editor) struct SongPicture {
    pub span: Span,
    pub metre: Metre,
    pub notes: Vec<Blot>,
    pub rows: Rows,
    pub chords: Vec<(Span, String)>,
    pub sections: Sections,
    /// For each section, with what Arrange adds.
    pub treatments: Vec<Treatment>,
}

pub(super) type SongView = (Settings, Revision, usize);

impl Snapshot {
    /// All of the part, and the song position that it is timed from.
    pub(super) fn whole_part(&self, settings: &Settings) -> (Performance, Ticks) {
        let within = |notes, _| notes <= MAX_NOTES;
        self.with_schedule(|schedule| match schedule.beginning() {
            _ if !schedule.is_one_loop() => (schedule.perform_song(settings, &within), Ticks::ZERO),
            start => (
                schedule.perform_round(0, settings, &within),
                start.filter(|_| settings.input != Input::Keys).unwrap_or_default(),
            ),
        })
    }

    fn song_picture(&self) -> Option<SongPicture> {
        let (phrase, (part, from)) = (self.phrase()?, self.whole_part(&self.settings));
        let (sections, treatments) = self.with_schedule(|it| {
            (
                it.sections().clone(),
                (0..it.sections().all.len()).map(|index| it.treatment_of(index)).collect(),
            )
        });
        let notes = Vec::from_iter(part.sounds.iter().map(|&(it, played)| Blot {
            span: Span::new(it.start, it.end()).moved(from),
            key: it.pitch.key,
            velocity: it.velocity,
            ink: colour(part.kind_of(played)),
        }));
        let (bar, last) = (phrase.metre.bar(), notes.last()?.span.start);
        let end = (last.floor(bar) + bar).max(sections.span().end);
        let chords = part.chords(Span::new(Ticks::ZERO, end - from)).into_iter();
        Some(SongPicture {
            span: Span::new(from.min(Ticks::ZERO), end),
            metre: phrase.metre,
            rows: Rows::around(notes.iter().map(|it| it.key), !phrase.instrument.is_pitched()),
            chords: chords.map(|(span, (_, name))| (span.moved(from), name)).collect(),
            notes,
            sections,
            treatments,
        })
    }
}

impl Studio {
    /// It is grown only while somebody asks, and may be a frame or more behind.
    pub fn song_picture(&mut self) -> Option<Arc<SongPicture>> {
        let settings = self.settings_of_notes();
        // A loop that goes on as expected adds notes, and no revision.
        let view = (settings, self.document.revision(), self.document.memory().notes().len());
        if self.picture.is_some() && self.song.should_ask(&view) {
            let pending = self.in_background(|song| song.song_picture().map(Arc::new));
            self.song.ask(view, pending);
        }
        self.song.answer().cloned().flatten()
    }

    /// What the user has said of a section.
    pub fn own_treatment(&self, song: &SongPicture, index: usize) -> Treatment {
        let section = &song.sections.all[index];
        self.document.material().form.treatment_of(&section.name, section.nth)
    }

    pub fn treat(
        &mut self,
        song: &SongPicture,
        index: usize,
        change: impl FnOnce(&mut Treatment, &Settings),
    ) {
        let (id, mut treatment) = (song.sections.all[index].id(), self.own_treatment(song, index));
        change(&mut treatment, &self.settings);
        self.change_form(|form| form.treat(id, treatment));
    }

    pub fn name_section(&mut self, song: &SongPicture, index: usize, name: &str) {
        let start = song.sections.all[index].span.start;
        self.redraw_sections(song, start, Some(shortened(name, LONGEST_NAME)));
    }

    /// The second part is called as the first, with a mark.
    pub fn split_section(&mut self, song: &SongPicture, index: usize, at: Ticks) {
        if song.sections.all.len() >= Section::MOST {
            return self.show_error(ProgressionError::TooManySections);
        }
        let name = &song.sections.all[index].name;
        self.redraw_sections(
            song,
            at,
            Some(if name.is_empty() { "B".into() } else { format!("{name}'") }),
        );
    }

    /// To the one before it.
    pub fn join_section(&mut self, song: &SongPicture, index: usize) {
        self.redraw_sections(song, song.sections.all[index].span.start, None);
    }

    /// Has a section of this `name` start at `start`, or none. The others keep how they are played.
    fn redraw_sections(&mut self, song: &SongPicture, start: Ticks, name: Option<String>) {
        let old = &song.sections.all;
        let mut new = Vec::from_iter(
            old.iter().map(|it| Section { start: it.span.start, name: it.name.clone() }),
        );
        new.retain(|it| it.start != start);
        new.extend(name.clone().map(|name| Section { start, name }));
        new.sort_by_key(|it| it.start);
        let renamed = |id: &SectionName| {
            let start = old.iter().find(|it| id.means(&it.name, it.nth))?.span.start;
            let own = new.iter().find(|it| it.start == start)?;
            let nth = new
                .iter()
                .filter(|it| it.start < start && fold(&it.name) == fold(&own.name))
                .count();
            Some(SectionName { name: own.name.clone(), nth: Some(nth) })
        };
        self.change_form(|form| {
            // Those that were found would otherwise move as more is heard.
            if song.sections.are_found {
                form.splits.clone_from(&new);
            }
            form.splits.retain(|it| it.start != start);
            form.joins.retain(|&it| it != start);
            match name {
                Some(name) => form.splits.push(Section { start, name }),
                None => form.joins.push(start),
            }
            let kept = form.treatments.iter().filter_map(|(id, it)| {
                Some((
                    renamed(id)?,
                    Treatment { same_as: it.same_as.as_ref().and_then(renamed), ..it.clone() },
                ))
            });
            form.treatments = kept.collect();
        });
    }

    fn change_form(&mut self, change: impl FnOnce(&mut SongForm)) {
        self.step_material(self.settings, |material| change(Arc::make_mut(&mut material.form)));
    }
}
