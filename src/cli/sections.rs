//! `--section` and `--section-at`: how each section of a song is played, and where one starts.

use std::path::Path;

use super::error::SectionError;
use super::presets;
use super::report::Failure;
use crate::formats::midi::Part;
use crate::harmony::{ProgressionError, Section};
use crate::phrase::{SectionName, SongForm, Treatment};
use crate::schedule::SongSection;
use crate::settings::{Id, Settings};
use crate::text::{excerpt, fold, one_line, parse_integer};

#[derive(clap::Args)]
pub(super) struct SectionArgs {
    /// How a section is played, such as Chorus=bolder or "Verse#2=lighter,build" for the second
    /// verse alone: as-written, lighter, bolder, boldest, a percent of k, a shape, reroll, reroll:N,
    /// same-as:NAME or preset:NAME. It can be given several times
    #[arg(long, value_name = "NAME=HOW", help_heading = "Sections")]
    section: Vec<String>,
    /// Start or name a section at a bar, such as 9=Chorus; with no name, as in 9=, join it to the one
    /// before [default: as the chart, the file's markers or the music has them]
    #[arg(long, value_name = "BAR=NAME", conflicts_with = "pattern", help_heading = "Sections")]
    section_at: Vec<String>,
}

impl SectionArgs {
    /// `part` has the file's bars, and `marked` is its markers.
    pub fn form(
        &self,
        settings: &Settings,
        part: Option<&Part>,
        marked: Vec<Section>,
    ) -> Result<SongForm, Failure> {
        let mut form = SongForm { splits: marked, ..SongForm::default() };
        if let Some(part) = part {
            // A marker that was set by hand may be a little off its bar line.
            let line =
                |at| part.metres.bar_at(at + part.metres.bar_at(at).length().scaled(1, 2)).start;
            form.splits.iter_mut().for_each(|it| it.start = line(it.start));
            for typed in &self.section_at {
                let read = typed.split_once('=').and_then(|(bar, name)| {
                    Some((
                        parse_integer(bar).filter(|it| (1..=100_000).contains(it))?,
                        one_line(name),
                    ))
                });
                let (bar, name) = read.ok_or_else(|| SectionError::NoBar(excerpt(typed)))?;
                let start = part.metres.bar_line(i64::from(bar) - 1);
                form.splits.retain(|it| it.start != start);
                if name.is_empty() {
                    form.joins.push(start)
                } else {
                    form.splits.push(Section { start, name })
                }
            }
        }
        if form.splits.len() > Section::MOST {
            return Err(Failure::Progression {
                origin: "markers".into(),
                cause: ProgressionError::TooManySections,
            });
        }
        for typed in &self.section {
            let (name, hows) =
                typed.split_once('=').ok_or_else(|| SectionError::NoHow(excerpt(typed)))?;
            let mut treatment = Treatment::default();
            hows.split(',').try_for_each(|how| treat(&mut treatment, how.trim(), settings))?;
            form.treatments.push((section_named(name), treatment));
        }
        Ok(form)
    }
}

/// Refuses a name that none of `sections` has.
pub(super) fn check(form: &SongForm, sections: &[SongSection]) -> Result<(), SectionError> {
    let named =
        form.treatments.iter().flat_map(|(name, it)| [Some(name), it.same_as.as_ref()]).flatten();
    let is_missing = |name: &&SectionName| {
        sections.len() < 2 || !sections.iter().any(|it| name.means(&it.name, it.nth))
    };
    let Some(missing) = named.into_iter().find(is_missing) else { return Ok(()) };
    if sections.len() < 2 {
        return Err(SectionError::NoSections);
    }
    let shown = |name: &str, nth: Option<usize>| {
        nth.map_or(name.to_owned(), |it| format!("{name}#{}", it + 1))
    };
    let known = Vec::from_iter(sections.iter().take(24).map(|it| shown(&it.name, Some(it.nth))));
    Err(SectionError::Unknown {
        name: excerpt(&shown(&missing.name, missing.nth)),
        known: known.join(", "),
    })
}

fn section_named(typed: &str) -> SectionName {
    let counted = typed.rsplit_once('#').and_then(|(name, nth)| {
        Some((name, usize::try_from(parse_integer(nth)?.checked_sub(1)?).ok()?))
    });
    SectionName {
        name: counted.map_or(typed, |it| it.0).trim().to_owned(),
        nth: counted.map(|it| it.1),
    }
}

fn treat(treatment: &mut Treatment, how: &str, settings: &Settings) -> Result<(), Failure> {
    let (verb, object) = how.split_once(':').unwrap_or((how, ""));
    let number = |text: &str| parse_integer(text).and_then(|it| u16::try_from(it).ok());
    let named = Treatment::AMOUNTS.iter().find(|it| fold(it.0) == fold(how)).map(|it| it.1);
    match fold(verb).as_str() {
        _ if let Some(percent) = named.or_else(|| number(how.strip_suffix('%')?)) => {
            treatment.amount = Some(percent)
        }
        "reroll" if let Some(times) = number(object).or(object.is_empty().then_some(1)) => {
            treatment.rerolls = times
        }
        "sameas" => treatment.same_as = Some(section_named(object)),
        "preset" => treatment.take_settings(
            &presets::load(Path::new(object.trim()))?.applied_to(settings),
            settings,
        ),
        _ if let Ok(shape) = Id::Shape.parameter().parse(how) => {
            treatment.values.push((Id::Shape, shape))
        }
        _ => return Err(SectionError::UnknownHow(excerpt(how)).into()),
    }
    Ok(())
}
