//! `budwood generate`: its arguments, and the way from them to the output.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{ArgGroup, ValueHint, value_parser};

use super::chords::{ChordArgs, SeedFile};
use super::error::{BadOffset, UsageError};
use super::input::InputFile;
use super::output::{Destination, Format};
use super::recipe::RecipeArgs;
use super::report::{Failure, warn};
use super::source::Source;
use super::split::{keep_the_seeds_notes, played_chords};
use crate::formats::Tempo;
use crate::formats::midi::{MidiFile, Selection};
use crate::midi::Channel;
use crate::phrase::Recipe;
use crate::settings::{ChordsFrom, Id, Input, ScaleChoice};
use crate::text::{counted, is_minus};
use crate::time::{Metre, Ticks};

const EXAMPLES: &str = "Examples:
  budwood generate tune.mid --system harmonizator --chord \"0 2 4\" -k 12 -o out.mid
  budwood generate tune.mid --preset default --progression \"Am F C G\" -o out.mid
  budwood generate tune.mid --track 2 --from-bar 9 --count 20 -o take.mid
  budwood generate tune.mid --input follow --system rhythmic -o whole-tune.wav
  budwood generate --pattern \"0 . 2 1 3 . 1\" --growth paper --length natural";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("source").required(true))]
pub(super) struct Generate {
    /// The MIDI file to take the seed from, or - for standard input
    #[arg(group = "source", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// A seed in the paper's notation, such as "0 . 2 1": degrees, and dots for rests
    #[arg(long, group = "source", allow_hyphen_values = true)]
    pattern: Option<String>,

    #[command(flatten)]
    chords: ChordArgs,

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
    /// Move every note by so many beats (quarter notes), such as -0.333 or -1/3
    #[arg(long, value_name = "BEATS", conflicts_with = "pattern", help_heading = "Seed")]
    #[arg(value_parser = parse_offset, allow_hyphen_values = true)]
    offset: Option<Ticks>,

    #[command(flatten)]
    recipe: RecipeArgs,
}

impl Generate {
    pub fn execute(&self, out: &mut impl Write) -> Result<(), Failure> {
        let destination = Destination::new(self.output.as_deref(), self.format, self.count)?;
        let file = self.file.as_deref().map(InputFile::new);
        let files = file.into_iter().chain(self.chords.file());
        for input in files.chain(self.recipe.inputs().map(InputFile::Named)) {
            destination.refuse_to_overwrite(input)?;
        }
        let recipe = self.recipe.recipe(self.chords.are_given(), self.metre.unwrap_or_default())?;
        let source = match file {
            Some(file) => self.listen_to(file, recipe)?,
            None if recipe.settings.input == Input::Follow => {
                return Err(UsageError::FollowWithoutFile.into());
            }
            None if recipe.settings.chords_from != ChordsFrom::Off
                && self.recipe.flags.has(Id::ChordsFrom) =>
            {
                return Err(UsageError::ChordsWithoutFile.into());
            }
            None => {
                let metre = self.metre.unwrap_or_default();
                let chords = self.chords.read(None, self.metre, metre)?;
                Source::written(self.pattern.as_deref().unwrap_or_default(), metre, chords, recipe)?
            }
        };
        destination.fill(&source.with_tempo(self.tempo), out)
    }

    fn listen_to(&self, input: InputFile, mut recipe: Recipe) -> Result<Source, Failure> {
        let selection = Selection {
            track: self.track.as_deref(),
            channel: self.from_channel.map(|channel| Channel::clamped(channel.into())),
            prefers_drums: recipe.settings.scale == ScaleChoice::Drums,
            bars_skipped: self.from_bar.map_or(0, |bar| bar - 1),
            metre: self.metre,
            opening_metre: Metre::COMMON,
            chord_track: self.chords.track_of(input),
            offset: self.offset.unwrap_or_default(),
        };
        let midi = MidiFile::parse(&input.read()?).map_err(|cause| input.error(cause))?;
        let mut part = midi.part(selection).map_err(|cause| input.error(cause))?;
        let file = SeedFile { input, midi: &midi, selection };
        recipe.material.played_chords = Arc::new(played_chords(file, &recipe.settings)?);
        keep_the_seeds_notes(&mut part, &recipe.settings)?;
        let metre = part.metres.at(part.notes[0].start).1;
        let chords = self.chords.read(Some(file), self.metre, metre)?;

        midi.warnings.iter().for_each(|warning| warn(input.error(warning)));
        if let Some(notice) = midi.metre_notice().filter(|_| self.metre.is_none()) {
            warn(input.error(format!("{notice}; --metre sets another")));
        }
        if part.moved_out > 0 && selection.bars_skipped == 0 {
            let notes = counted(part.moved_out, "note");
            warn(
                input.error(format!("{notes} left out, which --offset moves to before the start")),
            );
        }
        if part.is_drums() && !self.recipe.flags.has(Id::Channel) {
            recipe.settings.channel = Channel::DRUMS;
        }
        let source = Source::played(input, &part, chords, recipe)?;
        if let Some(shift) = source.shift.filter(|_| self.offset.is_none()) {
            let beats = (shift.quarters() * 1000.0).round() / 1000.0;
            let side = if beats > 0.0 { "late" } else { "early" };
            warn(input.error(format!(
                "the notes are steadily {} beats {side}; --offset={} puts them on the grid",
                beats.abs(),
                -beats
            )));
        }
        Ok(source)
    }
}

/// Quarter notes, as a decimal or a fraction.
fn parse_offset(text: &str) -> Result<Ticks, BadOffset> {
    let text = text.replace(is_minus, "-").replace(',', ".");
    let (count, unit) = text.split_once('/').unwrap_or((&text, "1"));
    let number = |text: &str| text.trim().parse::<f64>().map_err(|_| BadOffset);
    let beats = Some(number(count)? / number(unit)?).filter(|beats| beats.abs() <= 1000.0);
    beats.map(|it| Ticks((it * Ticks::QUARTER.0 as f64).round() as i64)).ok_or(BadOffset)
}
