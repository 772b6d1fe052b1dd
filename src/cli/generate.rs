//! `budwood generate`: its arguments, and the way from them to the output.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{ArgGroup, ValueHint, value_parser};
use rayon::prelude::*;

use super::chords::{ChordArgs, GivenChords, SeedFile};
use super::error::{BadOffset, UsageError};
use super::input::InputFile;
use super::output::{Destination, Format};
use super::recipe::RecipeArgs;
use super::report::{Failure, warn};
use super::sections::{self, SectionArgs};
use super::song::{HeardPart, Song};
use super::source::{SongFile, Source};
use super::split::{keep_the_seeds_notes, played_chords};
use crate::capture::Seed;
use crate::formats::Tempo;
use crate::formats::midi::{MidiError, MidiFile, Part, Rewriting, Selection, Transcript};
use crate::harmony::Section;
use crate::midi::Channel;
use crate::phrase::{Recipe, Routing};
use crate::settings::{ChordsFrom, Fit, Id, Input, ScaleChoice};
use crate::text::{counted, is_minus, parse_integer};
use crate::time::{Metre, Span, Ticks};

const EXAMPLES: &str = "Examples:
  budwood generate song.mid -o take.mid
  budwood generate song.mid --vary 2 --vary 3 -o take.mid
  budwood generate tune.mid --system harmonizator --chord \"0 2 4\" -k 12 -o out.mid
  budwood generate tune.mid --progression \"Am F C G\" -o out.mid
  budwood generate song.mid --input hold --track 2 --from-bar 9 --count 20 -o take.mid
  budwood generate --pattern \"0 . 2 1 3 . 1\" --growth paper --length natural";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("source").required(true))]
pub(super) struct Generate {
    /// A MIDI song or clip, or - for standard input
    #[arg(group = "source", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// A seed in the paper's notation, such as "0 . 2 1": degrees, and dots for rests
    #[arg(long, group = "source", allow_hyphen_values = true)]
    pattern: Option<String>,

    #[command(flatten)]
    chords: ChordArgs,
    #[command(flatten)]
    sections: SectionArgs,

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

    /// Vary only this track of a song, by its number or name; the others pass untouched. In a file of
    /// one track it is a channel. It can be given several times [default: all]
    #[arg(long, value_name = "TRACK", conflicts_with = "pattern", help_heading = "Seed")]
    vary: Vec<String>,
    /// Listen to one track, by its number from 1 or its name, and leave the others out [default: all]
    #[arg(long, conflicts_with = "pattern", help_heading = "Seed")]
    track: Option<String>,
    /// Listen to one channel, and leave the others out [default: all]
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
        destination.refuse_to_replace_other_kinds()?;
        let mut recipe =
            self.recipe.recipe(self.chords.are_given(), self.metre.unwrap_or_default())?;
        let form = Arc::new(self.sections.form(&recipe.settings, None, Vec::new())?);
        recipe.material.form = Arc::clone(&form);
        let bytes = file.map(InputFile::read).transpose()?.unwrap_or_default();
        let source = match file {
            Some(file) => self.listen_to(file, &bytes, recipe)?,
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
        if !form.treatments.is_empty() {
            sections::check(&form, &source.sections())?;
        }
        destination.fill(&source.with_tempo(self.tempo), out)
    }

    fn listen_to<'a>(
        &self,
        input: InputFile,
        bytes: &'a [u8],
        mut recipe: Recipe,
    ) -> Result<Source<'a>, Failure> {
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
        let midi = MidiFile::parse(bytes).map_err(|cause| input.error(cause))?;
        let parts = match recipe.settings.input.keeps_its_seed() {
            true if !self.vary.is_empty() => return Err(UsageError::VaryWithoutSong.into()),
            true => midi.part(selection).map(|part| vec![part]),
            false => midi.parts(selection),
        };
        let mut parts = parts.map_err(|cause| input.error(cause))?;
        let file = SeedFile { input, midi: &midi, selection };
        recipe.material.played_chords = Arc::new(played_chords(file, &recipe.settings)?);
        keep_the_seeds_notes(&mut parts, &recipe.settings)?;
        let metre = parts[0].metres.at(parts[0].notes[0].start).1;
        let chords = self.chords.read(Some(file), self.metre, metre)?;
        let follows_none =
            recipe.settings.fit_in_effect() == Fit::Off || parts.iter().all(Part::is_drums);
        let chords = chords.filter(|_| self.chords.are_given() || !follows_none);

        // A chart's own sections take the place of the file's.
        let is_charted =
            matches!(&chords, Some(GivenChords::Typed(chart)) if chart.sections(metre).len() > 1);
        let marked = Some(midi.marked_sections())
            .filter(|it| !is_charted && (2..=Section::MOST).contains(&it.len()));
        recipe.material.form = Arc::new(self.sections.form(
            &recipe.settings,
            Some(&parts[0]),
            marked.unwrap_or_default(),
        )?);

        midi.warnings.iter().for_each(|warning| warn(input.error(warning)));
        if let Some(notice) = midi.metre_notice().filter(|_| self.metre.is_none()) {
            warn(input.error(format!("{notice}; --metre sets another")));
        }
        let moved_out = parts.iter().map(|it| it.moved_out).sum::<usize>();
        if moved_out > 0 && selection.bars_skipped == 0 {
            let notes = counted(moved_out, "note");
            warn(
                input.error(format!("{notes} left out, which --offset moves to before the start")),
            );
        }
        let source = if recipe.settings.input.keeps_its_seed() {
            Source::held(input, &parts[0], chords, self.for_part(&parts[0], &recipe, false))?
        } else if let Some((part, span, recipe)) = self.as_a_clip(file, &parts, &recipe)? {
            Source::clip(input, &part, span, chords, recipe)?
        } else {
            self.song(file, bytes, &parts, chords, &recipe)?
        };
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

    /// Drums stay on their channel, and so does each part of a band, unless a flag moves them.
    fn for_part(&self, part: &Part, recipe: &Recipe, is_in_a_band: bool) -> Recipe {
        let mut recipe =
            Recipe { label: part.label(), signatures: part.keys[..].into(), ..recipe.clone() };
        let would_move = is_in_a_band && !Routing::of(&recipe.settings).keeps_channels();
        if (part.is_drums() || would_move) && !self.recipe.flags.has(Id::Channel) {
            recipe.settings.channel = part.notes[0].channel;
        }
        recipe
    }

    /// The file's one part, with its seed and the time of that, if it is a short clip. A DAW's clip
    /// may use several channels, but not for drums among other notes, nor with programs.
    fn as_a_clip<'a>(
        &self,
        file: SeedFile<'a>,
        parts: &[Part],
        recipe: &Recipe,
    ) -> Result<Option<(Part<'a>, Span, Recipe)>, Failure> {
        let is_one_sound =
            |it: &Part| it.track() == parts[0].track() && !it.is_drums() && !it.chooses_a_program();
        let is_one_part = parts.len() == 1 || parts.iter().all(is_one_sound);
        if !is_one_part || !self.vary.is_empty() || recipe.settings.input == Input::Follow {
            return Ok(None);
        }
        let whole = Selection { prefers_drums: parts[0].is_drums(), ..file.selection };
        let mut whole = vec![file.midi.part(whole).map_err(|cause| file.input.error(cause))?];
        keep_the_seeds_notes(&mut whole, &recipe.settings)?;
        let part = whole.remove(0);
        let heard = HeardPart::new(&part, self.for_part(&part, recipe, false), true);
        let heard = heard.map_err(|cause| file.input.error(cause))?;
        let Some((clip, start)) = heard.as_a_clip() else { return Ok(None) };
        let (clip, mut recipe) = (part.as_written(clip, start), heard.recipe);
        let span = Span::new(start, start + clip.length());
        recipe.material.seed = Some(Arc::new(Seed::Played(clip)));
        Ok(Some((part, span, recipe)))
    }

    fn song<'a>(
        &self,
        file: SeedFile,
        bytes: &'a [u8],
        parts: &[Part],
        chords: Option<GivenChords>,
        recipe: &Recipe,
    ) -> Result<Source<'a>, Failure> {
        let SeedFile { input, midi, selection } = file;
        let varied = self.vary.iter().map(|wanted| parts_named(wanted, midi, parts));
        let varied =
            varied.collect::<Result<Vec<_>, _>>().map_err(|cause| input.error(cause))?.concat();
        let heard = parts.par_iter().enumerate().map(|(index, part)| {
            let is_varied = self.vary.is_empty() || varied.contains(&index);
            HeardPart::new(part, self.for_part(part, recipe, parts.len() > 1), is_varied)
        });
        // Of several errors, the first part's is told.
        let heard = heard
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<_, _>>()
            .map_err(|cause| input.error(cause))?;
        let is_narrowed = selection.track.is_some() || selection.channel.is_some();
        if let Some(others) = midi.tracks_besides(parts).filter(|_| is_narrowed) {
            warn(input.error(format!("the notes of {others} are left out; --vary keeps them")));
        }
        let channels = |part: &Part| {
            Vec::from_iter(
                Channel::all().filter(|&it| part.has_channel(it)).map(|it| (part.track(), it)),
            )
        };
        let rewriting = Rewriting {
            only: is_narrowed.then(|| parts.iter().flat_map(channels).collect()),
            from: parts[0].from,
            offset: selection.offset,
            tempo: self.tempo,
            metres: self.metre.map_or(Vec::new(), |_| parts[0].metres.all().to_vec()),
            ..Rewriting::default()
        };
        let all_pitched = (parts.len() > 1)
            .then(|| midi.part(Selection { prefers_drums: false, ..selection }).ok());
        let (transcript, marks_chords) = (
            Transcript::parse(bytes).map_err(|cause| input.error(cause))?,
            self.chords.are_given(),
        );
        let song = Song::new(input, heard, parts, all_pitched.flatten(), chords)?;
        Ok(Source::song(input, &parts[0], SongFile { song, transcript, rewriting, marks_chords }))
    }
}

/// The places in `parts` of those that a value of `--vary` means.
fn parts_named(wanted: &str, midi: &MidiFile, parts: &[Part]) -> Result<Vec<usize>, MidiError> {
    let places = |is_meant: &dyn Fn(&Part) -> bool| {
        Vec::from_iter((0..parts.len()).filter(|&it| is_meant(&parts[it])))
    };
    let number = parse_integer(wanted).filter(|it| midi.has_one_track() && (1..=16).contains(it));
    let Some(channel) = number.map(|it| Channel::clamped(it.into())) else {
        let tracks = midi.track_numbers(wanted)?;
        return Ok(places(&|part| tracks.contains(&part.track())));
    };
    let others =
        Channel::all().filter(|&it| parts.iter().any(|part| part.has_channel(it))).collect();
    Some(places(&|part| part.has_channel(channel)))
        .filter(|it| !it.is_empty())
        .ok_or(MidiError::EmptyChannel { wanted: channel, others })
}

/// Quarter notes, as a decimal or a fraction.
fn parse_offset(text: &str) -> Result<Ticks, BadOffset> {
    let text = text.replace(is_minus, "-").replace(',', ".");
    let (count, unit) = text.split_once('/').unwrap_or((&text, "1"));
    let number = |text: &str| text.trim().parse::<f64>().map_err(|_| BadOffset);
    let beats = Some(number(count)? / number(unit)?).filter(|beats| beats.abs() <= 1000.0);
    beats.map(|it| Ticks((it * Ticks::QUARTER.0 as f64).round() as i64)).ok_or(BadOffset)
}
