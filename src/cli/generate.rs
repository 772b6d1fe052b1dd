//! `budwood generate`: its arguments, and the recipe that they add up to.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{ArgGroup, ValueHint, value_parser};

use super::error::UsageError;
use super::flags::Flags;
use super::output::{Destination, Format};
use super::report::Failure;
use super::source::Source;
use crate::bmb::Program;
use crate::formats::midi::{MidiError, MidiFile, Selection};
use crate::formats::{FileError, Tempo, read_program};
use crate::harmony::Progression;
use crate::midi::Channel;
use crate::phrase::{Material, Recipe};
use crate::settings::{Id, Input, ScaleChoice, Settings, System};
use crate::time::Metre;

const EXAMPLES: &str = "Examples:
  budwood generate tune.mid --system harmonizator --chord \"0 2 4\" -k 12 -o out.mid
  budwood generate tune.mid --track 2 --from-bar 9 --count 20 -o take.mid
  budwood generate tune.mid --input follow --system rhythmic -o whole-tune.wav
  budwood generate --pattern \"0 . 2 1 3 . 1\" --growth paper --length natural";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("source").required(true))]
pub(super) struct Generate {
    /// The MIDI file to take the seed from
    #[arg(group = "source", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// A seed in the paper's notation, such as "0 . 2 1": degrees, and dots for rests
    #[arg(long, group = "source", allow_hyphen_values = true)]
    pattern: Option<String>,
    /// Start from a preset file, or a name from 'budwood presets'; other flags override it
    #[arg(long, value_name = "FILE|NAME", value_hint = ValueHint::FilePath)]
    preset: Option<PathBuf>,
    /// Grow with the rules of a .bmb program, as the Custom system
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    rules: Option<PathBuf>,

    /// The song's chords, such as "Am F C G"
    #[arg(long, value_name = "CHORDS", help_heading = "Chords")]
    progression: Option<String>,

    /// Write to a file [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: Option<PathBuf>,
    /// [default: by the extension of --output, or else pattern]
    #[arg(long, ignore_case = true, help_heading = "Output")]
    format: Option<Format>,
    /// Make so many variations in a row: a line each, or numbered files
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Output")]
    #[arg(value_parser = value_parser!(u32).range(1..=10_000), allow_negative_numbers = true)]
    count: u32,
    /// Quarter notes a minute [default: the file's, or else 120]
    #[arg(long, value_name = "BPM", allow_negative_numbers = true, help_heading = "Output")]
    tempo: Option<Tempo>,

    /// Listen to one track, by its number from 1 or its name [default: all]
    #[arg(long, conflicts_with = "pattern", help_heading = "Seed")]
    track: Option<String>,
    /// Listen to one channel [default: all but the drums on 10]
    #[arg(long, value_name = "N", conflicts_with = "pattern", help_heading = "Seed")]
    #[arg(value_parser = value_parser!(u8).range(1..=16), allow_negative_numbers = true)]
    from_channel: Option<u8>,
    /// Start listening at this bar [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "pattern", help_heading = "Seed")]
    #[arg(value_parser = value_parser!(u32).range(1..), allow_negative_numbers = true)]
    from_bar: Option<u32>,
    /// A time signature, such as 6/8 [default: the file's, or else 4/4]
    #[arg(long, alias = "meter", help_heading = "Seed")]
    metre: Option<Metre>,

    #[command(flatten)]
    flags: Flags,
}

impl Generate {
    pub fn execute(&self, out: &mut impl Write) -> Result<(), Failure> {
        let destination = Destination::new(self.output.as_deref(), self.format, self.count)?;
        let inputs = [&self.file, &self.preset, &self.rules].into_iter().flatten();
        inputs.into_iter().try_for_each(|input| destination.refuse_to_overwrite(input))?;
        let recipe = self.recipe()?;
        let source = match &self.file {
            Some(path) => self.listen_to(path, recipe)?,
            None if recipe.settings.input == Input::Follow => {
                return Err(UsageError::FollowWithoutFile.into());
            }
            None => {
                let pattern = self.pattern.as_deref().unwrap_or_default();
                Source::written(pattern, self.metre.unwrap_or_default(), recipe)?
            }
        };
        destination.fill(&source.with_tempo(self.tempo), out)
    }

    /// The recipe without its seed.
    fn recipe(&self) -> Result<Recipe, Failure> {
        let preset =
            self.preset.as_deref().map(super::presets::load).transpose()?.unwrap_or_default();
        let mut settings = preset.applied_to(&Settings::NEUTRAL);
        let mut program = preset.program;
        if let Some(path) = &self.rules {
            let rules = read_program(path)?;
            Program::parse(&rules.text)
                .map_err(|it| Failure::in_program(path, &rules.text, &it))?;
            (settings.system, program) = (System::Custom, Some(Arc::new(rules)));
        }
        let progression =
            self.progression.as_deref().map(Progression::parse).transpose()?.map(Arc::new);
        if progression.is_some() {
            settings = settings.fitted();
        }
        self.flags.apply_to(&mut settings);
        match (settings.system == System::Custom, &self.rules) {
            (true, None) if program.is_none() => {
                return Err(UsageError::CustomWithoutRules.into());
            }
            (false, Some(_)) => {
                return Err(UsageError::RulesWithOtherSystem.into());
            }
            _ => {}
        }
        let custom_scale =
            self.flags.custom_scale.clone().or(preset.custom_scale).unwrap_or_default();
        Ok(Recipe::new(
            settings,
            Material { custom_scale, program, progression, ..Material::default() },
        ))
    }

    fn listen_to(&self, path: &Path, mut recipe: Recipe) -> Result<Source, FileError<MidiError>> {
        let selection = Selection {
            track: self.track.as_deref(),
            channel: self.from_channel.map(|channel| Channel::clamped(channel.into())),
            prefers_drums: recipe.settings.scale == ScaleChoice::Drums,
            bars_skipped: self.from_bar.map_or(0, |bar| bar - 1),
            metre: self.metre,
        };
        let file = MidiFile::open(path)?;
        let part = file.part(selection).map_err(|cause| FileError::new(path, cause))?;
        for warning in &file.warnings {
            super::report::warn(FileError::new(path, warning));
        }
        if part.is_pedalled() {
            let loss =
                "the sustain pedal is left out, so each note lasts as long as its key is down";
            super::report::warn(FileError::new(path, loss));
        }
        if part.is_drums() && !self.flags.has(Id::Channel) {
            recipe.settings.channel = Channel::DRUMS;
        }
        Source::played(path, &part, recipe).map_err(|cause| FileError::new(path, cause))
    }
}
