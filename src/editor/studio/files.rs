//! Files in and out: seeds, chords, programs and the user's presets.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Studio;
use super::clips::MidiClip;
use crate::bmb::Program;
use crate::capture::Seed;
use crate::document::{Edit, LoadedPreset};
use crate::editor::Request;
use crate::formats::midi::{MidiError, MidiFile, Selection};
use crate::formats::{FileError, Preset, program_in, text_in};
use crate::harmony::{Progression, ProgressionError};
use crate::phrase::Material;
use crate::settings::{Settings, System};
use crate::text::{decode, one_line};
use crate::time::{Metre, Span, Ticks};

/// Where the user's files are kept.
#[derive(Debug, Clone)]
pub(crate) struct Folders {
    pub presets: PathBuf,
    /// A dragged clip stays here, since hosts may refer to it and not copy it.
    pub clips: PathBuf,
}

impl Folders {
    pub fn of_user() -> Self {
        let documents = dirs::document_dir().or_else(dirs::home_dir);
        Self::under(&documents.unwrap_or_else(std::env::temp_dir).join("Budwood"))
    }

    pub fn under(folder: &Path) -> Self {
        Self { presets: folder.join("Presets"), clips: folder.join("Clips") }
    }

    /// Each with its name, in order.
    pub fn list_presets(&self) -> Vec<(String, PathBuf)> {
        let files = std::fs::read_dir(&self.presets).into_iter().flatten().flatten();
        let is_preset = |path: &PathBuf| {
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case(Preset::EXTENSION))
        };
        let paths = files.map(|file| file.path()).filter(is_preset);
        let mut presets: Vec<_> = paths.map(|path| (name_of(&path), path)).collect();
        presets.sort_by_cached_key(|(name, _)| name.to_lowercase());
        presets
    }
}

fn name_of(path: &Path) -> String {
    one_line(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// What a file is wanted for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum FilePurpose {
    Seed,
    Guest,
    Chords,
    Program,
    Preset,
    Export(MidiClip),
}

impl FilePurpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Seed => "Take the seed from a MIDI file",
            Self::Guest => "Take a guest from a MIDI file",
            Self::Chords => "Take the chords from a MIDI file or a song sheet",
            Self::Program => "Load a .bmb program",
            Self::Preset => "Open a preset",
            Self::Export(_) => "Export a MIDI clip",
        }
    }

    /// What the files are called, and their extensions.
    pub fn files(&self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Chords => (
                "MIDI files and song sheets",
                &[
                    "mid", "midi", "kar", "rmi", "MID", "MIDI", "txt", "cho", "chordpro", "chopro",
                    "crd", "pro", "onsong",
                ],
            ),
            Self::Seed | Self::Guest => {
                ("MIDI files", &["mid", "midi", "kar", "rmi", "MID", "MIDI"])
            }
            Self::Program => ("Bud Music Box programs", &["bmb"]),
            Self::Preset => ("Budwood presets", &[Preset::EXTENSION]),
            Self::Export(_) => ("MIDI files", &["mid"]),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

/// From its first chord, as the command reads a file of chords. A whole song's lie on its bars.
fn progression_in(file: &MidiFile, metre: Metre) -> Result<Progression, MidiError> {
    let chords = file.chords(Selection { opening_metre: metre, ..Selection::default() })?;
    let timed = chords.progression()?;
    let key = timed.key_of_its_chords();
    let is_a_song = Progression::parse(&timed.text(metre, &key)).is_ok_and(|it| it.has_a_place());
    Ok(timed.placed_at(chords.span.start, metre, &key).filter(|_| is_a_song).unwrap_or(timed))
}

fn shift_notice(shift: Ticks) -> String {
    let beats = (shift.abs().quarters() * 1000.0).round() / 1000.0;
    let side = if shift > Ticks::ZERO { "late" } else { "early" };
    format!("the notes are steadily {beats} beats {side}; To grid, under Edit, moves them")
}

impl Studio {
    pub fn open_dialog(&mut self, purpose: FilePurpose) {
        self.requests.push(Request::Dialog(purpose));
    }

    pub fn answer(&mut self, purpose: FilePurpose, answer: Answer) {
        self.needs_typed_path = None;
        // What was said of a clip as it was made still holds when it is saved.
        if !matches!(purpose, FilePurpose::Export(_)) {
            self.message = None;
        }
        if let Err(error) = self.act_on(purpose, answer) {
            self.show_error(error);
        }
    }

    fn act_on(&mut self, purpose: FilePurpose, answer: Answer) -> Result<(), Box<dyn Error>> {
        match (purpose, answer) {
            (_, Answer::Cancelled) => {}
            (FilePurpose::Export(clip), Answer::Chosen(path)) => {
                clip.write(&path)?;
                self.show_exported(&path);
            }
            (FilePurpose::Export(clip), Answer::NoDialog) => {
                let path = clip.write_in(&self.folders.clips)?;
                self.show_exported(&path);
            }
            (purpose, Answer::NoDialog) => self.needs_typed_path = Some(purpose),
            (purpose, Answer::Chosen(path)) => {
                self.open(&purpose, &path, &MidiFile::bytes_at(&path)?)?
            }
        }
        Ok(())
    }

    pub fn take_drop(&mut self, purpose: &FilePurpose, file: &dyn egui::DroppedFile) {
        self.message = None;
        let bytes = file.bytes().map_err(Box::from);
        if let Err(error) = bytes.and_then(|bytes| self.open(purpose, file.path(), &bytes)) {
            self.show_error(error);
        }
    }

    fn open(
        &mut self,
        purpose: &FilePurpose,
        path: &Path,
        bytes: &[u8],
    ) -> Result<(), Box<dyn Error>> {
        match purpose {
            FilePurpose::Seed => {
                let file = self.open_seed(path, bytes, Self::replace_seed)?;
                self.take_its_markers(&file);
            }
            FilePurpose::Guest => {
                self.open_seed(path, bytes, |studio, guest| studio.add_guest(Arc::new(guest)))?;
            }
            FilePurpose::Chords => self.open_chords(path, bytes)?,
            FilePurpose::Program => self.open_program(path, bytes)?,
            FilePurpose::Preset => {
                let preset = Preset::parse(&text_in(path, bytes)?);
                self.load_preset(&name_of(path), preset.map_err(|it| FileError::new(path, it))?);
            }
            FilePurpose::Export(_) => {}
        }
        Ok(())
    }

    fn open_seed(
        &mut self,
        path: &Path,
        bytes: &[u8],
        take: fn(&mut Self, Seed),
    ) -> Result<MidiFile, FileError<MidiError>> {
        let file = MidiFile::parse(bytes).map_err(|it| FileError::new(path, it))?;
        let seed = file.seed(self.settings.seed_length).map_err(|it| FileError::new(path, it))?;
        let shift = match &seed {
            Seed::Played(clip) => self.shift_of(clip),
            Seed::Written { .. } => None,
        };
        take(self, seed);
        self.show_notices(path, &file, shift);
        Ok(file)
    }

    /// A seed's file may name its chords. Those that the user has given come first.
    fn take_its_markers(&mut self, file: &MidiFile) {
        let marked = || {
            let taken =
                file.part(Selection::default()).ok()?.first_seed(self.settings.seed_length).ok()?;
            let span = Span::new(taken.window.start, taken.window.start + taken.clip.length());
            file.chords_of_markers(Selection::default())?.once_over(span).ok()
        };
        let are_another_seeds =
            self.document.material().progression.as_ref().is_some_and(|it| it.is_the_parts_own());
        if !self.is_joined() && (are_another_seeds || !self.has_its_own_chords()) {
            let progression = marked().map(|it| Arc::new(it.as_the_parts_own()));
            self.apply_in_step(
                self.document.edit_to(Material { progression, ..self.document.material().clone() }),
            );
        }
    }

    fn open_chords(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Box<dyn Error>> {
        let file = match MidiFile::parse(bytes) {
            Err(MidiError::NoHeader) if !MidiFile::is_named_as_one(path) => {
                let text = decode(bytes).map_err(|cause| FileError::new(path, cause))?;
                let located = |it: ProgressionError| {
                    it.word().map_or(it.to_string(), |word| format!("line {}: {it}", word.line))
                };
                return Ok(self
                    .type_progression(&text)
                    .map_err(|it| FileError::new(path, located(it)))?);
            }
            file => file.map_err(|cause| FileError::new(path, cause))?,
        };
        let metre = self.phrase().map(|it| it.metre).unwrap_or_default();
        self.give_progression(progression_in(&file, metre).map_err(|it| FileError::new(path, it))?);
        self.show_notices(path, &file, None);
        Ok(())
    }

    /// All in one message, since a later one would replace an earlier.
    fn show_notices(&mut self, path: &Path, file: &MidiFile, shift: Option<Ticks>) {
        let warning = file.warnings.first().map(ToString::to_string);
        let notices = [warning, file.metre_notice(), shift.map(shift_notice)];
        let notices = Vec::from_iter(notices.into_iter().flatten());
        if !notices.is_empty() {
            self.show_error(FileError::new(path, notices.join("\nAlso, ")));
        }
    }

    /// Loads a program as the Custom system. Its `write` and `play` are never run.
    fn open_program(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Box<dyn Error>> {
        let program = program_in(path, bytes)?;
        Program::parse(&program.text).map_err(|fault| FileError::new(path, fault))?;
        let settings = Settings { system: System::Custom, ..self.settings };
        self.step_material(settings, |material| material.program = Some(Arc::new(program)));
        Ok(())
    }

    /// Returns whether it was saved.
    pub fn save_preset(&mut self, name: &str) -> bool {
        let material = self.document.material();
        let preset = Preset::new(&self.settings, material);
        let saved = preset.save_in(&self.folders.presets, name);
        match &saved {
            Ok(path) => {
                let saved = LoadedPreset { name: name_of(path), settings: self.settings };
                self.apply(Edit::Preset(Some(saved)));
                self.show_saved(path);
            }
            Err(error) => self.show_error(error),
        }
        saved.is_ok()
    }

    pub(super) fn show_exported(&mut self, path: &Path) {
        let warning = self.message.take().filter(|message| message.expires.is_none());
        self.show_saved(path);
        if let Some((warning, saved)) = warning.zip(self.message.clone()) {
            self.show_error(format!("{}\n{}", warning.text, saved.text));
        }
    }

    fn show_saved(&mut self, path: &Path) {
        self.show_info(format!("Saved as {}", one_line(&path.to_string_lossy())));
    }
}
