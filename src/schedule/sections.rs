//! Where a song's sections are: as the chart or the musician says, or else where the music changes.

use std::collections::{BTreeMap, HashMap};

use super::arrangement::{Arrangement, Placement};
use crate::harmony::{Section, kind_of};
use crate::phrase::{SectionName, SongForm};
use crate::text::fold;
use crate::time::{Span, Ticks};

/// A section at its place in the song.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SongSection {
    pub span: Span,
    pub name: String,
    /// How many of its name come before it.
    pub nth: usize,
}

impl SongSection {
    pub fn id(&self) -> SectionName {
        SectionName { name: self.name.clone(), nth: Some(self.nth) }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Sections {
    /// In order, each ending where the next starts.
    pub all: Vec<SongSection>,
    /// They are the chart's, and so go round with it.
    pub are_charted: bool,
    /// Nobody has said where they are, so another track may have others.
    pub are_found: bool,
}

impl Sections {
    /// `chart` is where the chart lies and its sections, timed from there. `music` is the track's bars.
    pub(super) fn new(
        form: &SongForm,
        chart: Option<(Span, Vec<Section>)>,
        arrangement: &Arrangement,
        music: Span,
    ) -> Self {
        let chart = chart.filter(|it| it.1.len() > 1);
        let (are_charted, are_found) = (chart.is_some(), chart.is_none() && form.splits.is_empty());
        let (span, own) = match chart {
            Some((span, all)) => {
                (span, all.into_iter().map(|it| (span.start + it.start, it.name)).collect())
            }
            None if are_found => (music, found_in(arrangement.placements())),
            None => (
                Span::new(
                    form.splits.iter().map(|it| it.start).fold(music.start, Ticks::min),
                    music.end,
                ),
                Vec::new(),
            ),
        };
        let mut starts = BTreeMap::from([(span.start, String::new())]);
        starts.extend(own.into_iter().filter(|it| !form.joins.contains(&it.0)));
        starts.extend(form.splits.iter().map(|it| (it.start, it.name.clone())));
        starts.retain(|&it, _| span.contains(it));
        let starts = Vec::from_iter(starts.into_iter().take(Section::MOST));
        let ends = starts.iter().skip(1).map(|it| it.0).chain([span.end]);
        let mut counts = HashMap::<String, usize>::new();
        let all = starts.iter().zip(ends).map(|((start, name), end)| {
            let count = counts.entry(fold(name)).or_default();
            SongSection {
                span: Span::new(*start, end),
                name: name.clone(),
                nth: std::mem::replace(count, *count + 1),
            }
        });
        Self { all: all.collect(), are_charted, are_found }
    }

    pub fn span(&self) -> Span {
        self.all
            .first()
            .zip(self.all.last())
            .map(|(first, last)| Span::new(first.span.start, last.span.end))
            .unwrap_or_default()
    }

    /// The number of the section at `position` and its time there, or else the time that has none.
    pub(super) fn at(&self, position: Ticks) -> Result<(usize, Span), Span> {
        let whole = self.span();
        let round = if self.are_charted {
            Span::tile(whole.start, whole.length(), position).start - whole.start
        } else {
            Ticks::ZERO
        };
        let index = self.all.partition_point(|it| it.span.end <= position - round);
        match self.all.get(index) {
            None => Err(Span::new(whole.end, Span::ALWAYS.end)),
            Some(it) if position - round < it.span.start => {
                Err(Span::new(Span::ALWAYS.start, whole.start))
            }
            Some(it) => Ok((index, it.span.moved(round))),
        }
    }

    /// How bold Arrange makes a section, in percent of Amount.
    pub(super) fn boldness_of(&self, index: usize) -> u16 {
        const CHORUSES: [&str; 7] =
            ["chorus", "refrain", "hook", "drop", "coro", "estribillo", "ritornello"];
        let kinds = Vec::from_iter(self.all.iter().map(|it| kind_of(&it.name)));
        let count = |kinds: &[String], kind: &String| kinds.iter().filter(|it| *it == kind).count();
        // With no name to go by, the chorus is what comes back most, and the later of two.
        let peak = kinds.iter().rposition(|it| CHORUSES.contains(&it.as_str()));
        let peak = peak.or_else(|| (0..kinds.len()).max_by_key(|&it| count(&kinds, &kinds[it])));
        match (count(&kinds[..index], &kinds[index]), count(&kinds, &kinds[index])) {
            (1.., _) if Some(index) == peak => 400,
            // A bridge has no return to wait for.
            (0, 1) if index > 0 => 75,
            (0, _) => 0,
            (before, _) => 100 + 50 * before.min(3) as u16,
        }
    }
}

/// A section starts with each seed, but for one that only ever continues the seed before it. Those
/// that start alike have one letter.
fn found_in(placements: &[Placement]) -> Vec<(Ticks, String)> {
    let placements = &placements[..placements.len().min(4 * Section::MOST)];
    let tunes = Vec::from_iter(
        placements
            .iter()
            .map(|own| placements.iter().position(|it| it.seed() == own.seed()).unwrap_or(0)),
    );
    let (mut sections, mut lettered) = (Vec::<(Ticks, String)>::new(), Vec::new());
    for (index, placement) in placements.iter().enumerate() {
        let continues = |&(start, _): &(Ticks, String)| {
            let (before, pair) = (&placements[index - 1], &tunes[index - 1..=index]);
            let together = tunes.windows(2).filter(|it| *it == pair).count();
            let are_inseparable =
                pair.iter().all(|own| tunes.iter().filter(|it| *it == own).count() == together);
            let longest = placement.seed().metre().bar() * if together > 1 { 16 } else { 8 };
            are_inseparable
                && before.span.end == placement.span.start
                && !before.is_repeated()
                && !placement.is_repeated()
                && placement.span.end - start <= longest
        };
        if !sections.last().is_some_and(continues) {
            let number =
                lettered.iter().position(|&it| it == tunes[index]).unwrap_or(lettered.len());
            lettered.extend((number == lettered.len()).then_some(tunes[index]));
            let letter = char::from(b'A' + (number % 26) as u8).to_string();
            sections.push((placement.span.start, letter + &"'".repeat(number / 26)));
        }
    }
    sections
}
