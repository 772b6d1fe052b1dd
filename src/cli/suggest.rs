//! `budwood chords`: progressions for a melody, or what a part or a chart is read as.

use std::io::Write;
use std::path::PathBuf;

use clap::{ValueHint, value_parser};

use super::chords::{GivenChords, read_bytes};
use super::error::BadPin;
use super::input::InputFile;
use super::report::{Failure, warn};
use crate::capture::EARLIEST;
use crate::formats::midi::{MidiError, MidiFile, Selection};
use crate::harmony::{Chord, Progression, ProgressionError, Timeline, Tune, find_key, suggest};
use crate::text::parse_integer;
use crate::time::{Metre, Span, Ticks};

const EXAMPLES: &str = "Examples:
  budwood chords tune.mid
  budwood chords tune.mid --pin 1=Am --pin 4=E7
  budwood chords sheet.txt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Suggest {
    /// A MIDI file or a song sheet, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// How many progressions to print, a line each and the likeliest first
    #[arg(long, value_name = "N", default_value = "6")]
    #[arg(value_parser = value_parser!(u8).range(1..=24), allow_negative_numbers = true)]
    count: u8,
    /// A chord that all must have, such as 4=E7 for bar 4. It can be given several times
    #[arg(long, value_name = "BAR=CHORD", value_parser = parse_pin)]
    pin: Vec<(i32, Chord)>,
    /// Listen to one track, by its number from 1 or its name [default: all]
    #[arg(long)]
    track: Option<String>,
    /// A time signature, such as 6/8 [default: the file's, or else 4/4]
    #[arg(long, alias = "meter")]
    metre: Option<Metre>,
}

impl Suggest {
    pub fn execute(&self, out: &mut impl Write) -> Result<(), Failure> {
        let file = InputFile::new(&self.file);
        let bytes = file.read()?;
        let selection =
            Selection { track: self.track.as_deref(), metre: self.metre, ..Selection::default() };
        let midi = MidiFile::parse(&bytes);
        if midi.is_err()
            && let GivenChords::Typed(chart) = read_bytes(file, &bytes, Selection::default())?
        {
            return Ok(writeln!(
                out,
                "{}",
                chart.in_bars(self.metre.unwrap_or_default(), &chart.key_of_its_chords())
            )?);
        }
        let midi = midi.map_err(|cause| file.error(cause))?;
        midi.warnings.iter().for_each(|it| warn(file.error(it)));
        let lines = self.lines(&midi, selection).map_err(|cause| file.error(cause))?;
        Ok(lines.iter().try_for_each(|line| writeln!(out, "{line}"))?)
    }

    fn lines(&self, midi: &MidiFile, selection: Selection) -> Result<Vec<String>, MidiError> {
        let part = midi.part(selection)?;
        if part.is_drums() {
            return Err(MidiError::ChordsOfDrums);
        }
        let start = part.metres.bar_at(part.notes[0].start + EARLIEST).start;
        let (metre, notes) =
            (part.metres.at(start).1, Vec::from_iter(part.notes.iter().map(|it| it.moved(-start))));
        let (bar, length) = (metre.bar(), (part.end_of_chords(start) - start).ceil(metre.bar()));
        if length / bar > Progression::MAX_CHORDS as i64 / 2 {
            return Err(ProgressionError::TooManyChords.into());
        }
        let pin = |&(number, chord): &(i32, Chord)| {
            let from = bar * (i64::from(number) - part.metres.bar_number(start));
            let is_there = (Ticks::ZERO..length).contains(&from);
            is_there
                .then_some((Span::new(from, from + bar), chord))
                .ok_or(MidiError::NoBarToPin(number))
        };
        let pins = self.pin.iter().map(pin).collect::<Result<Vec<_>, _>>()?;
        let marked = midi
            .chords_of_markers(selection)
            .map(|it| it.once_over(Span::new(start, start + length)))
            .transpose()?;
        let key = find_key(&notes, metre, None, None).rooted();
        let known =
            marked.map(|it| it.timeline(metre, &key).excerpt(Span::new(Ticks::ZERO, length)));
        let line = |chords: Timeline| {
            let chart = Progression::from_timeline(chords);
            chart.placed_at(start, metre, &key).unwrap_or(chart).text(metre, &key)
        };
        let tune = Tune { notes: &notes, length, metre, key: &key };
        Ok(suggest(tune, known, &pins, self.count.into()).into_iter().map(line).collect())
    }
}

fn parse_pin(text: &str) -> Result<(i32, Chord), BadPin> {
    let (bar, chord) = text.split_once(['=', ':']).ok_or(BadPin)?;
    parse_integer(bar).zip(Chord::try_from(chord.trim().to_owned()).ok()).ok_or(BadPin)
}
