//! Taking notes out as a MIDI clip, by dragging or by Export.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::choice::Choice;
use super::{FilePurpose, Snapshot, Studio};
use crate::capture::EARLIEST;
use crate::editor::Request;
use crate::editor::factory::treatment_name;
use crate::engine::{LastTake, Shared};
use crate::formats::{FileError, Sheet, Tempo, Tracks, midi, write_new, write_whole};
use crate::settings::{Channels, Input, Raw, Settings, SoloVoice};
use crate::text::{counted, shortened};
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct MidiClip {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl MidiClip {
    pub fn write(&self, path: &Path) -> Result<(), FileError> {
        write_whole(path, &self.bytes)
    }

    /// Under a name that no file there has.
    pub(super) fn write_in(&self, folder: &Path) -> Result<PathBuf, FileError> {
        write_new(folder, &self.name, "mid", &self.bytes)
    }
}

/// What can be taken out as a clip.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::editor) enum ClipKind {
    Phrase,
    Voices,
    /// By song position.
    Section(Span),
    /// One voice of a harmony.
    NewLine(SoloVoice),
    /// Each with its title, on a track of its own: the whole part, or one section.
    Takes(Vec<(String, Choice)>, Option<Span>),
    LastTake,
}

/// Where a clip goes once it has been made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Dialog,
    Drag,
    /// The mouse let go before the clip was ready to be dragged.
    Folder,
}

/// With what the user should know about it. `None` if nothing has been played for a take.
pub(super) type MadeClip = Option<(MidiClip, Vec<String>)>;

/// Every phrase of a clip is grown while the user holds the mouse button down.
const MAX_BARS: i64 = 1024;
const MAX_NOTES: usize = 250_000;

/// The notes of a clip.
struct Excerpt {
    take: LastTake,
    metre_changes: Vec<(Ticks, Metre)>,
    is_cut_short: bool,
}

impl Snapshot {
    /// A song is all that has been heard, from its first bar. A loop is its phrase, as often as it
    /// takes to play all the chords.
    fn excerpt(&self, settings: &Settings) -> Option<Excerpt> {
        let shown = self.phrase()?;
        let (memory, bar) = (self.document.memory(), shown.metre.bar());
        let within = |notes, end| notes <= MAX_NOTES && end <= bar * MAX_BARS;
        let (score, start, metre_changes, is_cut_short) = self.with_schedule(|schedule| {
            if !schedule.is_one_loop() {
                let song = schedule.perform_song(settings, &|notes, _| notes <= MAX_NOTES);
                let mut metres = memory.metres();
                let (first, metre) = (!metres.is_empty()).then(|| metres.remove(0))?;
                let (last, last_metre) = metres.last().copied().unwrap_or((first, metre));
                let start = song.sounds.first()?.0.start + EARLIEST;
                let start = start.min(Ticks::ZERO).floor(metre.bar());
                let end = song
                    .sounds
                    .iter()
                    .map(|(it, _)| it.end() - EARLIEST)
                    .chain([song.sounds.last()?.0.start + Ticks::ONE])
                    .max()?;
                let span = Span::new(start, last + (end - last).ceil(last_metre.bar()));
                let changes = metres.into_iter().map(|(at, it)| (at - start, it)).collect();
                return Some((
                    song.score(span, metre, memory.moves(), settings),
                    start,
                    changes,
                    song.is_cut_short,
                ));
            }
            let start = if self.settings.input == Input::Keys {
                Ticks::ZERO
            } else {
                schedule.beginning()?
            };
            if schedule.round(0).len() == 1 && self.shown.evolved_to().is_some() {
                // Evolve has moved on, and the user wants the phrase that they hear.
                return Some((shown.score(settings), start, Vec::new(), false));
            }
            let round = schedule.perform_round(0, settings, &within);
            let score =
                round.score(Span::new(Ticks::ZERO, round.end()), shown.metre, &[], settings);
            Some((score, start, Vec::new(), round.is_cut_short))
        })?;
        Some(Excerpt {
            take: LastTake { score, start, controls: Vec::new() },
            metre_changes,
            is_cut_short,
        })
    }

    fn section(&self, span: Span, settings: &Settings) -> Option<Excerpt> {
        let (mut part, from) = self.whole_part(settings);
        let own = span.moved(-from);
        part.skip_to(own.start);
        let moves = if self.with_schedule(|it| it.is_one_loop()) {
            &[]
        } else {
            self.document.memory().moves()
        };
        let take = LastTake {
            score: part.score(own, self.phrase()?.metre, moves, settings),
            start: span.start,
            controls: Vec::new(),
        };
        Some(Excerpt {
            take,
            metre_changes: Vec::new(),
            is_cut_short: part.is_cut_short && part.end() < own.end,
        })
    }

    /// The number of the bar on `line`, from 1. Where the metre has not been heard, it is `metre`.
    fn bar_number(&self, line: Ticks, metre: Metre) -> i64 {
        let mut metres = self.document.memory().metres();
        metres.retain(|&(at, _)| at < line);
        let first = (Ticks::ZERO, metres.first().map_or(metre, |it| it.1));
        let starts = || [first].into_iter().chain(metres.iter().skip(1).copied());
        let ends = starts().skip(1).map(|(at, _)| at).chain([line]);
        1 + starts()
            .zip(ends)
            .map(|((start, it), end)| (end - start).ceil(it.bar()) / it.bar())
            .sum::<i64>()
    }

    fn named_excerpt(
        &self,
        section: Option<Span>,
        settings: &Settings,
        title: Option<&str>,
    ) -> Option<(String, Excerpt)> {
        let excerpt =
            section.map_or_else(|| self.excerpt(settings), |it| self.section(it, settings))?;
        let (phrase, number) = (self.phrase()?, self.phrase()?.settings.variation.to_string());
        let name = self.name(&format!("take {}", title.unwrap_or(&number)), &excerpt);
        let details = [
            (settings.solo_voice != SoloVoice::Off)
                .then(|| format!("voice {}", settings.solo_voice.raw())),
            treatment_name(&self.settings, self.document.preset()).map(str::to_owned),
            phrase.pitched_key().map(ToString::to_string),
        ];
        Some((
            Vec::from_iter([name].into_iter().chain(details.into_iter().flatten())).join(", "),
            excerpt,
        ))
    }

    /// The track's name or else the part, `what` it is, and where it goes.
    fn name(&self, what: &str, Excerpt { take, .. }: &Excerpt) -> String {
        const LONGEST: usize = 20;
        let part = self.phrase().map_or("Budwood", |it| it.heard_as.name());
        let track = Some(self.document.track_name()).filter(|it| !it.is_empty());
        let name = format!("{} {what}", shortened(track.unwrap_or(part), LONGEST));
        match take.start {
            Ticks::ZERO => name,
            start => format!("{name} from bar {}", self.bar_number(start, take.score.metre)),
        }
    }

    fn excerpts(&self, what: &ClipKind, shared: &Shared) -> Option<Vec<(String, Excerpt)>> {
        let own = self.settings;
        let (section, settings) = match what {
            ClipKind::Phrase => (None, own),
            // On one channel, voices in unison would be one note in one track.
            ClipKind::Voices => (None, Settings { channels: Channels::PerVoice, ..own }),
            &ClipKind::Section(span) => (Some(span), own),
            &ClipKind::NewLine(solo_voice) => (None, Settings { solo_voice, ..own }),
            ClipKind::Takes(takes, section) => {
                let excerpt = |(title, choice): &(String, Choice)| {
                    let song = self.after(choice)?;
                    song.named_excerpt(*section, &song.settings, Some(title))
                };
                return takes.iter().map(excerpt).collect();
            }
            ClipKind::LastTake => {
                let (take, metre_changes) = (shared.last_take()?, Vec::new());
                let excerpt = Excerpt { take, metre_changes, is_cut_short: false };
                return Some(vec![(self.name("as played", &excerpt), excerpt)]);
            }
        };
        Some(vec![self.named_excerpt(section, &settings, None)?])
    }

    fn clip(&self, what: &ClipKind, shared: &Shared) -> MadeClip {
        let excerpts = self.excerpts(what, shared)?;
        let tempo = Tempo::from_bpm(shared.tempo()).unwrap_or_default();
        let sheets = Vec::from_iter(excerpts.iter().map(|(name, it)| Sheet {
            tracks: if *what == ClipKind::Voices { Tracks::PerVoice } else { Tracks::Merged },
            controls: &it.take.controls,
            metre_changes: &it.metre_changes,
            ..Sheet::new(&it.take.score, name, tempo)
        }));
        let (name, written) = match &sheets[..] {
            [only] => (only.title.to_owned(), midi::write(only)),
            all => {
                let name =
                    self.name(&format!("in {}", counted(all.len(), "take")), &excerpts.first()?.1);
                let written = midi::write_side_by_side(&Sheet { title: &name, ..all[0] }, all);
                (name, written)
            }
        };
        let cut_short = excerpts.iter().find(|it| it.1.is_cut_short).map(|(_, Excerpt { take: LastTake { score, .. }, .. })| {
            let bars = score.length.ceil(score.metre.bar()) / score.metre.bar();
            format!("The clip has only the first {bars} bars: it holds up to {MAX_BARS} bars of a loop, and {MAX_NOTES} notes.")
        });
        let out_of_tune = (written.out_of_tune > 0).then(|| {
            let notes = counted(written.out_of_tune, "note");
            format!("{notes} put on the nearest key: no channel was free to bend")
        });
        let left_out = (written.left_out > 0).then(|| {
            format!(
                "{} left out: a MIDI file has no message for the tuning or the timbre of one note",
                counted(written.left_out, "move")
            )
        });
        let warnings = cut_short.into_iter().chain(out_of_tune).chain(left_out).collect();
        Some((MidiClip { name, bytes: written.bytes }, warnings))
    }
}

impl Studio {
    pub fn export(&mut self, what: ClipKind) {
        self.message = None;
        self.begin_clip(what, Destination::Dialog);
    }

    pub fn drag(&mut self, what: ClipKind) {
        self.begin_clip(what, Destination::Drag);
    }

    /// A click on a handle that is meant to be dragged.
    pub fn explain_dragging(&mut self) {
        self.show_info("Hold the mouse button down on it, and let go over a track.".into());
    }

    pub fn may_have_a_take(&self) -> bool {
        self.activity.has_take || self.playhead.rolling || self.playhead.playing.is_some()
    }

    fn begin_clip(&mut self, what: ClipKind, destination: Destination) {
        let shared = Arc::clone(&self.shared);
        self.clip = (destination, self.in_background(move |song| song.clip(&what, &shared)));
    }

    pub(super) fn let_go_of_the_clip(&mut self) {
        if self.clip.0 == Destination::Drag {
            self.clip.0 = Destination::Folder;
        }
    }

    pub(super) fn finish_clip(&mut self) {
        let Some(made) = self.clip.1.take() else { return };
        let Some((clip, warnings)) = made else {
            let advice = "There is no take yet. Play the song, and then drag it out.";
            return self.show_info(advice.into());
        };
        if !warnings.is_empty() {
            self.show_error(warnings.join("\n"));
        }
        if self.clip.0 == Destination::Dialog {
            return self.open_dialog(FilePurpose::Export(clip));
        }
        match clip.write_in(&self.folders.clips) {
            Ok(path) if self.clip.0 == Destination::Drag => self.requests.push(Request::Drag(path)),
            Ok(path) => self.show_exported(&path),
            Err(error) => self.show_error(error),
        }
    }
}
