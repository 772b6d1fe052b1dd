//! Changes chords in the text of a chart, and leaves the rest of it as it was written.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::bars::Counting;
use super::form::Label;
use super::words::kind_of;
use super::{Chart, write};
use crate::harmony::{Chord, Timeline};
use crate::midi::Key;
use crate::pitch::RootedScale;
use crate::text::{is_blank, is_line_break};
use crate::time::{Metre, Span, Ticks};

/// New text for ranges of the old, by where they start.
type Patches = BTreeMap<usize, (usize, String)>;

impl Chart {
    /// Every place where what is written at `span` is played: in repeats, and in the other
    /// sections of its kind that have the same chords there.
    pub fn wherever_it_returns(&self, span: Span, metre: Metre, key: &RootedScale) -> Vec<Span> {
        let (bar, chords) = (metre.bar(), self.timeline(metre, key));
        let own = (span.start / bar) as usize;
        let Some(slots) = self.bars.get(own) else { return vec![span] };
        let mut bars = BTreeSet::from_iter(
            (0..self.bars.len()).filter(|&it| self.bars[it][0].bytes == slots[0].bytes),
        );
        if let Some(section) = self.section_at(own) {
            let kind = |section: usize| kind_of(&self.labels[self.sections[section].1].name);
            let (into, own_kind) = (own - self.sections[section].0, kind(section));
            let others =
                (0..self.sections.len()).filter(|&it| !own_kind.is_empty() && kind(it) == own_kind);
            bars.extend(others.filter_map(|it| self.bars_of(it).nth(into)));
        }
        let moved = bars.into_iter().map(|it| span.moved(bar * (it as i64 - own as i64)));
        moved.filter(|&it| chords.excerpt(it) == chords.excerpt(span)).collect()
    }

    fn section_at(&self, bar: usize) -> Option<usize> {
        self.sections.partition_point(|it| it.0 <= bar).checked_sub(1)
    }

    /// The chart that reads as `wanted` with the least change to the text. `None` if no text does.
    pub fn edited(&self, wanted: &Timeline, metre: Metre, key: &RootedScale) -> Option<Self> {
        let reads_so = |it: &Self| {
            it.timeline(metre, key) == *wanted && it.sections(metre) == self.sections(metre)
        };
        let in_place = |chart: &Self| {
            let patched = |it: &Self| it.patched(wanted, metre, key).filter(reads_so);
            chart
                .with_bar_lines(wanted, metre, key)
                .and_then(|it| patched(&it))
                .or_else(|| patched(chart))
        };
        let fits = wanted.length() == metre.bar() * self.bars.len() as i64;
        fits.then(|| in_place(self).or_else(|| in_place(&self.unfolded(wanted, metre, key)?)))
            .flatten()
            .or_else(|| {
                let bars = write(wanted, &self.sections(metre), metre, key);
                let start = self.start.map(|it| format!("{it}\n")).unwrap_or_default();
                Self::parse(&(self.kept_as_comment(0..self.text.len()) + &start + &bars))
                    .ok()
                    .filter(|it| it.timeline(metre, key) == *wanted)
            })
    }

    /// Lyrics are not lost where their chords have to be written anew.
    fn kept_as_comment(&self, bytes: Range<usize>) -> String {
        self.text[bytes].lines().filter(|_| self.has_lyrics).map(|it| format!("# {it}\n")).collect()
    }

    fn name(&self, chord: Chord, key: &RootedScale) -> String {
        let fingered = RootedScale {
            root: Key::clamped(i64::from(key.root.get()) - self.capo as i64),
            ..key.clone()
        };
        self.spelling.write(chord.raised(12 - self.capo), &fingered)
    }

    /// The bars that `wanted` has otherwise.
    fn changed_bars(&self, wanted: &Timeline, metre: Metre, key: &RootedScale) -> Vec<usize> {
        let (bar, old) = (metre.bar(), self.timeline(metre, key));
        let span = |it: usize| Span::new(bar * it as i64, bar * (it as i64 + 1));
        (0..self.bars.len())
            .filter(|&it| old.excerpt(span(it)) != wanted.excerpt(span(it)))
            .collect()
    }

    /// With bar lines in each plain line where a bar gets a second chord. Among lyrics there are none.
    fn with_bar_lines(&self, wanted: &Timeline, metre: Metre, key: &RootedScale) -> Option<Self> {
        let is_split = |&it: &usize| {
            wanted.span_at(metre.bar() * it as i64).end < metre.bar() * (it as i64 + 1)
        };
        let split = self
            .changed_bars(wanted, metre, key)
            .into_iter()
            .filter(is_split)
            .map(|it| &self.bars[it][0]);
        let line_of = |at: usize| self.text[..at].rfind(is_line_break);
        let lines = BTreeSet::from_iter(
            split.filter(|it| it.counting == Counting::BarEach).map(|it| line_of(it.bytes.start)),
        );
        (!lines.is_empty() && !self.has_lyrics).then_some(())?;
        let mut patches = Patches::new();
        for pair in self.bars.windows(2) {
            let (start, end) = (pair[0].last()?.bytes.end, pair[1][0].bytes.start);
            let is_a_gap = self
                .text
                .get(start..end)
                .is_some_and(|it| it.chars().all(|it| " ,-/".contains(it)));
            if is_a_gap && lines.contains(&line_of(start)) {
                patches.insert(start, (end, " | ".into()));
            }
        }
        self.with(patches)
    }

    /// With the words of the changed bars replaced, and of any after them that held their chord.
    fn patched(&self, wanted: &Timeline, metre: Metre, key: &RootedScale) -> Option<Self> {
        let (length, name) = (metre.bar(), |chord| self.name(chord, key));
        let changed = self.changed_bars(wanted, metre, key);
        let mut patches = Patches::new();
        for number in changed.into_iter().flat_map(|it| [it, (it + 1) % self.bars.len()]) {
            let (slots, start) = (&self.bars[number], length * number as i64);
            let starts = Vec::from_iter(
                (0..slots.len()).map(|it| start + length.scaled(it as i64, slots.len() as i64)),
            );
            let bar = Span::new(start, start + length);
            if !wanted.excerpt(bar).spans().all(|(it, _)| starts.contains(&(start + it.start))) {
                let joint = if slots[0].counting == Counting::BarEach { "_" } else { " " };
                let words = write::words(wanted, bar, false, &name).join(joint);
                patches.insert(slots[0].bytes.start, (slots.last()?.bytes.end, words));
                continue;
            }
            for (slot, &at) in slots.iter().zip(&starts) {
                let held = wanted.chord_at(at - Ticks::ONE);
                let (now, chord) = (
                    slot.chord.map_or(held, |it| it.map(|it| it.in_key(key))),
                    wanted.chord_at(at),
                );
                if now != chord {
                    patches.insert(
                        slot.bytes.start,
                        (slot.bytes.end, chord.map_or("N.C.".into(), name)),
                    );
                }
            }
        }
        for (&start, (end, words)) in &mut patches {
            // A hold may touch its neighbours, and a chord may not.
            if !self.text[start..*end].starts_with(char::is_alphanumeric) {
                let is_apart = |it: char| is_blank(it) || it == '_';
                let gap = |is_there: bool| if is_there { "" } else { " " };
                *words = [
                    gap(self.text[..start].ends_with(is_apart)),
                    words,
                    gap(self.text[*end..].chars().next().is_none_or(is_apart)),
                ]
                .concat();
            }
        }
        self.with(patches)
    }

    /// With the sections written out that must change apart from their repeats.
    fn unfolded(&self, wanted: &Timeline, metre: Metre, key: &RootedScale) -> Option<Self> {
        let mut labels = BTreeSet::new();
        for bar in self.changed_bars(wanted, metre, key) {
            let same = (0..self.bars.len())
                .filter(|&it| self.bars[it][0].bytes == self.bars[bar][0].bytes);
            let sharing = Vec::from_iter(
                same.filter_map(|it| Some((it, self.sections[self.section_at(it)?].1))),
            );
            let own = self.sections[self.section_at(bar)?].1;
            let is_repeated = sharing.iter().filter(|it| it.1 == own).count() > 1;
            labels.extend((self.labels[own].is_bare || is_repeated).then_some(own));
            // Those after the next one take their chords from it.
            labels.extend(sharing.iter().find(|it| it.0 > bar && it.1 != own).map(|it| it.1));
        }
        let (chords, bar) = (self.timeline(metre, key), metre.bar());
        let written_out = |label: usize| {
            let Label { name, bytes, .. } = &self.labels[label];
            let lines =
                (0..self.sections.len()).filter(|&it| self.sections[it].1 == label).map(|it| {
                    let bars = self.bars_of(it);
                    let span = Span::new(bar * bars.start as i64, bar * bars.end as i64);
                    write::line(Some(name), &chords, span, bar, &|chord| self.name(chord, key))
                });
            let old = &self.text[bytes.clone()];
            let words = if old.trim().contains('\n') {
                self.kept_as_comment(bytes.clone())
            } else {
                String::new()
            };
            let is_at_a_start = bytes.start == 0 || self.text[..bytes.start].ends_with('\n');
            let gap = &old[old.trim_end().len()..];
            let gap = if gap.contains('\n') || bytes.end == self.text.len() { gap } else { "\n" };
            (
                bytes.start,
                (
                    bytes.end,
                    [
                        if is_at_a_start { "" } else { "\n" },
                        &words,
                        &Vec::from_iter(lines).join("\n"),
                        gap,
                    ]
                    .concat(),
                ),
            )
        };
        self.with(labels.into_iter().map(written_out).collect())
    }

    fn with(&self, patches: Patches) -> Option<Self> {
        let (mut text, mut done) = (String::new(), 0);
        for (start, (end, words)) in patches {
            text.extend([self.text.get(done..start)?, &words]);
            done = end;
        }
        Self::parse(&(text + &self.text[done..])).ok()
    }
}
