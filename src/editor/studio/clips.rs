//! Taking notes out as a MIDI clip, by dragging or by Export.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{FilePurpose, Snapshot, Studio};
use crate::editor::Request;
use crate::editor::factory::system_name;
use crate::engine::{LastTake, Shared};
use crate::formats::{FileError, Sheet, Tempo, Tracks, midi, write_new, write_whole};
use crate::settings::{Channels, Settings};
use crate::text::counted;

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
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::editor) enum ClipKind {
    Phrase,
    Voices,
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

impl Snapshot {
    fn clip(&self, what: ClipKind, shared: &Shared) -> MadeClip {
        let (settings, tracks) = match what {
            // On one channel, voices in unison would be one note in one track.
            ClipKind::Voices => {
                (Settings { channels: Channels::PerVoice, ..self.settings }, Tracks::PerVoice)
            }
            ClipKind::Phrase | ClipKind::LastTake => (self.settings, Tracks::Merged),
        };
        let (LastTake { score, controls }, name, cut_short) = if what == ClipKind::LastTake {
            (shared.last_take()?, "Budwood take".to_owned(), None)
        } else {
            let variation = self.phrase()?.settings.variation;
            let (score, cut_short) = self.score_of_the_round(&settings)?;
            let name = format!("Budwood {} {variation}", system_name(&settings));
            (LastTake { score, controls: Vec::new() }, name, cut_short)
        };
        let tempo = Tempo::from_bpm(shared.tempo()).unwrap_or_default();
        let sheet = Sheet { tracks, controls: &controls, ..Sheet::new(&score, &name, tempo) };
        let written = midi::write(&sheet);
        let out_of_tune = (written.out_of_tune > 0).then(|| {
            let notes = counted(written.out_of_tune, "note");
            format!("{notes} put on the nearest key: no channel was free to bend")
        });
        let warnings = cut_short.into_iter().chain(out_of_tune).collect();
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

    pub(super) fn look_for_a_take(&mut self) {
        let is_playing = self.playhead.rolling || self.playhead.playing.is_some();
        if self.has_take.should_ask(&is_playing) {
            let shared = Arc::clone(&self.shared);
            let look = move |_: &_| is_playing || shared.last_take().is_some();
            self.has_take.ask(is_playing, self.growing.start(look));
        }
    }

    pub fn may_have_a_take(&self) -> bool {
        self.has_take.answer() == Some(&true)
    }

    fn begin_clip(&mut self, what: ClipKind, destination: Destination) {
        let shared = Arc::clone(&self.shared);
        self.clip = (destination, self.in_background(move |song| song.clip(what, &shared)));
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
