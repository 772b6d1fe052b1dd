//! A chart: chords in bars and sections, read from text as people write it. It needs a metre and a
//! key to become a timeline.
//!
//! | File | Knows |
//! | --- | --- |
//! | `spelling`, `words`, `tokens`, `headings` | What each word of a line is |
//! | `lines` | Which lines have chords, and which have lyrics or a title |
//! | `bars` | Where the bar lines fall in a line |
//! | `form` | Repeats, endings, jumps and sections |
//! | `write`, `edit` | The way back to text, and changing a chord where it stands |
//! | `upgrade` | What the text of an older song meant |

mod bars;
mod edit;
mod form;
mod headings;
mod lines;
mod spelling;
#[cfg(test)]
mod tests;
mod tokens;
mod upgrade;
mod words;
mod write;

use std::ops::Range;

use self::bars::{Counting, barred};
use self::form::{Form, Label, Mark, Slot};
use self::headings::Heading;
pub(super) use self::headings::Start;
use self::lines::Lines;
use self::spelling::Spelling;
use self::tokens::Token;
pub(crate) use self::upgrade::upgraded;
pub(crate) use self::words::kind_of;
pub(super) use self::write::write;
use super::symbol::{Symbol, Tonic};
use super::{Chord, Progression, ProgressionError, Section, Timeline};
use crate::midi::Key;
use crate::pitch::{NamedScale, RootedScale};
use crate::text::{counted, shortened};
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Chart {
    pub text: String,
    /// As they are played, with the repeats written out.
    bars: Vec<Vec<Slot>>,
    /// The bar that each starts on, and the place of its label.
    sections: Vec<(usize, usize)>,
    labels: Vec<Label>,
    spelling: Spelling,
    /// In semitones. The chords in `bars` are as they sound.
    capo: usize,
    has_lyrics: bool,
    /// The tonic chord of its one key, if it names that.
    pub key: Option<Chord>,
    /// What its numerals say of the key.
    pub tonic: Tonic,
    pub start: Option<Start>,
    /// How it was read, where that may not be what was meant.
    pub notices: Vec<String>,
}

impl Chart {
    pub fn parse(text: &str) -> Result<Self, ProgressionError> {
        let mut lines = Lines::read(text)?;
        let headings =
            Vec::from_iter(lines.lines.iter().flat_map(|it| it.headings.iter().copied()));
        let capo = headings
            .iter()
            .find_map(|it| if let Heading::Capo(fret) = it { Some(*fret) } else { None })
            .unwrap_or(0);
        let keys = Vec::from_iter(
            headings
                .iter()
                .filter_map(|it| if let Heading::Key(key) = it { Some(*key) } else { None }),
        );
        let mut notices = notices_of(text, &lines, capo);
        notices.extend(read_thirds(text, &mut lines));

        let (mut form, mut key, mut has_beats) =
            (Form::new(lines.has_lyrics), keys.first().copied().flatten(), false);
        for mut line in lines.lines {
            key = line
                .headings
                .iter()
                .fold(key, |key, it| if let Heading::Key(new) = it { *new } else { key });
            for word in &mut line.words {
                if let Token::Chord(Some(symbol)) = &mut word.token {
                    *symbol = as_it_sounds(*symbol, key, capo);
                }
            }
            let (counting, words) = barred(line.words);
            has_beats |= matches!(counting, Counting::Beats(_));
            form.take_line(text, line.bytes.start, counting, &words)?;
        }
        form.end_section()?;
        notices
            .extend(has_beats.then(|| "the marks after a chord are counted as beats".to_owned()));

        let (bars, sections) = in_bars(form.marks);
        let mut chart = Self {
            text: text.to_owned(),
            bars,
            sections,
            labels: form.labels,
            spelling: lines.spelling,
            capo,
            has_lyrics: lines.has_lyrics,
            // Beside a capo, some name the key that is fingered and some the one that sounds.
            key: key.filter(|_| capo == 0 && keys.iter().all(|it| *it == key)),
            tonic: Tonic::Either,
            start: headings
                .iter()
                .find_map(|it| if let Heading::Start(start) = it { Some(*start) } else { None }),
            notices,
        };
        if keys.is_empty() {
            chart.tonic = chart.tonic_of_its_numerals();
        }
        if chart.bars.iter().flatten().all(|it| it.chord.is_none()) {
            Err(ProgressionError::Empty)
        } else if chart.bars.len() > Progression::MAX_BARS {
            Err(ProgressionError::TooManyBars)
        } else {
            Ok(chart)
        }
    }

    fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.bars.iter().flatten().filter_map(|it| it.chord?)
    }

    fn tonic_of_its_numerals(&self) -> Tonic {
        let has = |tonic| self.symbols().any(|it| it.tells_of() == Some(tonic));
        match (has(Tonic::Minor), has(Tonic::Major)) {
            (true, false) => Tonic::Minor,
            (false, true) if !has(Tonic::Either) => Tonic::Major,
            _ => Tonic::Either,
        }
    }

    pub fn has_numerals(&self) -> bool {
        self.symbols().any(|it| matches!(it, Symbol::Numeral(_)))
    }

    pub fn bar_count(&self) -> usize {
        self.bars.len()
    }

    pub fn section_count(&self) -> usize {
        self.sections.len()
    }

    pub fn sections(&self, metre: Metre) -> Vec<Section> {
        let section = |&(bar, label): &(usize, usize)| Section {
            start: metre.bar() * bar as i64,
            name: self.labels[label].name.clone(),
        };
        self.sections.iter().map(section).collect()
    }

    /// The bars of the section at this place in `sections`.
    fn bars_of(&self, section: usize) -> Range<usize> {
        self.sections[section].0..self.sections.get(section + 1).map_or(self.bars.len(), |it| it.0)
    }

    pub fn timeline(&self, metre: Metre, key: &RootedScale) -> Timeline {
        let bar = metre.bar();
        let changes = Vec::from_iter(self.bars.iter().zip(0..).flat_map(|(slots, number)| {
            slots.iter().zip(0..).filter_map(move |(slot, share)| {
                let start = bar * number + bar.scaled(share, slots.len() as i64);
                Some((start, slot.chord?.map(|symbol| symbol.in_key(key))))
            })
        }));
        // The chart goes round, so a hold at its start holds its last chord.
        let held = changes.last().map(|last| (Ticks::ZERO, last.1));
        Timeline::new(held.into_iter().chain(changes), bar * self.bars.len() as i64)
    }
}

/// With no key to count from, a numeral counts from the one that sounds, and a capo adds nothing.
fn as_it_sounds(symbol: Symbol, tonic: Option<Chord>, capo: usize) -> Symbol {
    let key = tonic.map(|tonic| {
        let scale = if tonic.third() == Some(3) { NamedScale::MINOR } else { NamedScale::MAJOR };
        RootedScale { scale: scale.scale(), root: Key::clamped(60 + tonic.root() as i64) }
    });
    match (symbol, key) {
        (Symbol::Chord(chord), _) => Symbol::Chord(chord.raised(capo)),
        (numeral, Some(key)) => Symbol::Chord(numeral.in_key(&key).raised(capo)),
        (numeral, None) => numeral,
    }
}

/// Where no chord is marked as minor, a small letter among large ones is minor, and a bare number
/// is the key's own chord. Returns the notice of that.
fn read_thirds(text: &str, lines: &mut Lines) -> Option<String> {
    let is_german = lines.spelling == Spelling::German;
    let words = lines.lines.iter_mut().flat_map(|it| &mut it.words);
    let mut chords = Vec::from_iter(words.filter_map(|word| match &mut word.token {
        Token::Chord(Some(symbol)) => {
            Some((symbol, text[word.bytes.clone()].starts_with(char::is_lowercase)))
        }
        _ => None,
    }));
    if chords.iter().any(|(symbol, _)| symbol.is_minor()) {
        chords.iter_mut().for_each(|(symbol, _)| **symbol = symbol.as_written());
        return None;
    }
    if chords.iter().any(|(symbol, _)| symbol.is_a_bare_number()) {
        return Some("each number is the key's own chord; mark any as minor, as in 6m, and the rest are major".into());
    }
    // A phone makes the first letter of a text large.
    let has_large = is_german || chords.iter().skip(1).any(|&(_, is_small)| !is_small);
    let mut has_small = false;
    for (symbol, _) in chords.into_iter().filter(|&(_, is_small)| has_large && is_small) {
        if let Symbol::Chord(chord) = symbol {
            (*chord, has_small) = (chord.made_minor(), true);
        }
    }
    has_small.then(|| "a small letter is a minor chord".into())
}

fn notices_of(text: &str, lines: &Lines, capo: usize) -> Vec<String> {
    let remarks = lines.remarks.first().map(|first| {
        let first = shortened(&text[first.clone()], 24);
        match lines.remarks.len() - 1 {
            0 => format!("'{first}' is no chord, and is passed over"),
            more => format!(
                "'{first}' and {} among the chords are passed over",
                counted(more, "other word")
            ),
        }
    });
    [
        lines.has_lyrics.then(|| "a sheet with words gives no lengths, so each chord is a bar; bar lines say otherwise".into()),
        (capo > 0).then(|| format!("with the capo, the chords sound {} higher than they are written", counted(capo, "semitone"))),
        (lines.spelling == Spelling::German).then(|| "the names are German: H is B, and a plain B is Bb".into()),
        remarks,
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The bars, and the bar and the label of each section that has any.
fn in_bars(marks: Vec<Mark>) -> (Vec<Vec<Slot>>, Vec<(usize, usize)>) {
    let (mut bars, mut sections, mut open) = (Vec::new(), Vec::<(usize, usize)>::new(), Vec::new());
    for mark in marks {
        match mark {
            Mark::Slot(slot) => open.push(slot),
            Mark::BarLine if open.is_empty() => {}
            Mark::BarLine => bars.push(std::mem::take(&mut open)),
            Mark::Section(label) => {
                sections.pop_if(|last| last.0 == bars.len());
                sections.push((bars.len(), label));
            }
        }
    }
    sections.pop_if(|last| last.0 == bars.len());
    (bars, sections)
}
