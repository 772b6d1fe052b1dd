//! One staff as text: chords and rests, cut at bar lines and tied, with their accidentals.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use super::grid::{Bar, FINEST, Grid};
use super::labels::{Labels, quoted};
use crate::formats::signature::{Signature, Spelling};
use crate::midi::Key;
use crate::score::Sound;
use crate::time::{Span, Ticks};

/// With six voices this stays within what `abcm2ps` can print.
const MAX_STAVES: usize = 4;
/// As many note heads as `abcm2ps` puts on one stem.
const MAX_HEADS: usize = 8;
/// The lengths that one note head can show.
const VALUES: [i64; 14] = [3840, 2880, 1920, 1440, 960, 720, 480, 360, 240, 180, 120, 90, 60, 30];

pub(super) struct Chord {
    pub span: Span,
    /// Lowest first.
    keys: Vec<Key>,
}

impl Chord {
    pub fn clef(chords: &[Self]) -> &'static str {
        let keys = chords.iter().flat_map(|chord| &chord.keys);
        let height: i64 = keys.map(|key| i64::from(key.get()) - 58).sum();
        if height < 0 { "bass" } else { "treble" }
    }
}

/// Spreads a voice's sounds over as few staves as hold them, and at least one. When all are taken,
/// the chord that would end first is cut short. A chord that is too large for a stem is shared out.
pub(super) fn staves(sounds: &[Sound], grid: &Grid) -> Vec<Vec<Chord>> {
    let mut notes: Vec<_> = sounds.iter().map(|it| (grid.place(it), it.pitch.key)).collect();
    notes.sort_by_key(|&(span, key)| (span.start, span.end, key));
    let mut staves = vec![Vec::<Chord>::new()];
    for together in notes.chunk_by(|a, b| a.0 == b.0) {
        let mut keys: Vec<_> = together.iter().map(|&(_, key)| key).collect();
        keys.dedup();
        let stems = keys.len().div_ceil(MAX_HEADS);
        for keys in keys.rchunks(keys.len().div_ceil(stems)) {
            add_to(&mut staves, together[0].0, keys);
        }
    }
    staves
}

fn add_to(staves: &mut Vec<Vec<Chord>>, span: Span, keys: &[Key]) {
    let end_of = |staff: &Vec<Chord>| staff.last().map_or(Ticks::ZERO, |last| last.span.end);
    let has_room = |staff: &Vec<Chord>| {
        let joined = staff.last().filter(|last| last.span.start == span.start);
        joined.is_none_or(|chord| chord.keys.len() + keys.len() <= MAX_HEADS)
    };
    let all_sound = staves.iter().all(|staff| end_of(staff) > span.start);
    if (staves.len() < MAX_STAVES && all_sound) || !staves.iter().any(has_room) {
        staves.push(Vec::new());
    }
    let with_room = staves.iter_mut().filter(|staff| has_room(staff));
    let Some(staff) = with_room.min_by_key(|it| end_of(it).max(span.start)) else { return };
    if staff.last().is_none_or(|last| last.span.start < span.start) {
        if let Some(last) = staff.last_mut() {
            last.span.end = last.span.end.min(span.start);
        }
        staff.push(Chord { span, keys: Vec::new() });
    }
    if let Some(chord) = staff.last_mut() {
        chord.keys.extend(keys);
        chord.keys.sort();
        chord.keys.dedup();
    }
}

/// One note head, chord or rest on the page.
struct Symbol<'a> {
    keys: &'a [Key],
    value: Ticks,
    tied: bool,
    label: Option<&'a str>,
}

pub(super) struct Engraver<'a> {
    text: &'a mut String,
    signature: Signature,
    /// Those that are not yet written to their end.
    chords: &'a [Chord],
    labels: &'a Labels<'a>,
    breaks: &'a BTreeSet<Ticks>,
    now: Ticks,
    /// The accidentals so far in this bar. Readers disagree on whether one reaches other octaves,
    /// so each is kept both ways: for its octave, and with `None` for its letter.
    accidentals: HashMap<(char, Option<i32>), i32>,
}

impl<'a> Engraver<'a> {
    pub fn new(
        text: &'a mut String,
        signature: Signature,
        chords: &'a [Chord],
        labels: &'a Labels<'a>,
        breaks: &'a BTreeSet<Ticks>,
    ) -> Self {
        Self {
            text,
            signature,
            chords,
            labels,
            breaks,
            now: Ticks::ZERO,
            accidentals: HashMap::new(),
        }
    }

    pub fn engrave(mut self, bars: &[Bar], with_tempo: bool) {
        for (index, bar) in bars.iter().enumerate() {
            let before = bars[index.saturating_sub(1)];
            if bar.metre != before.metre {
                let _ = write!(self.text, "[M:{}] ", bar.metre);
            }
            if with_tempo && bar.tempo != before.tempo {
                let _ = write!(self.text, "[Q:1/4={}] ", bar.tempo.bpm().round());
            }
            self.accidentals.clear();
            while self.now < bar.span.end {
                self.next_group(bar);
            }
            self.text.push_str(match index + 1 {
                count if count == bars.len() => "|]\n",
                _ if self.breaks.contains(&self.now) => "|\n",
                _ => "| ",
            });
        }
    }

    /// Writes a beat of triplets, or else one chord or rest as far as reads well.
    fn next_group(&mut self, bar: &Bar) {
        let beat = bar.beat_at(self.now);
        if self.has_triplets(beat) {
            let mut symbols = Vec::new();
            while self.now < beat.end {
                symbols.extend(self.take_until(beat.end, 3));
            }
            let _ = write!(self.text, "(3:2:{}", symbols.len());
            symbols.iter().for_each(|symbol| self.put(symbol));
        } else {
            // Only what starts on a beat may hide the beats after it.
            let mut limit = beat.end;
            while self.now == beat.start
                && limit < bar.span.end
                && !self.breaks.contains(&limit)
                && !self.has_triplets(bar.beat_at(limit))
            {
                limit = bar.beat_at(limit).end;
            }
            self.take_until(limit, 2).iter().for_each(|symbol| self.put(symbol));
        }
        // A space ends the beam.
        if self.now >= beat.end {
            let ends_line = self.now < bar.span.end && self.breaks.contains(&self.now);
            self.text.push(if ends_line { '\n' } else { ' ' });
        }
    }

    fn has_triplets(&self, beat: Span) -> bool {
        let near = self.chords.iter().take_while(|chord| chord.span.start < beat.end);
        let labels = self.labels.range(beat.start..beat.end).map(|(&at, _)| at);
        let mut edges = near.flat_map(|chord| [chord.span.start, chord.span.end]).chain(labels);
        edges.any(|edge| beat.contains(edge) && !(edge - beat.start).is_on(FINEST))
    }

    /// The chord or rest that is up next, up to `limit`, written `halves` / 2 times as long.
    fn take_until(&mut self, limit: Ticks, halves: i64) -> Vec<Symbol<'a>> {
        // A chord symbol needs a note head or a rest to stand over.
        let next_label = self.labels.range(self.now + Ticks::ONE..).next();
        let limit = next_label.map_or(limit, |(&at, _)| at.min(limit));
        let mut label = self.labels.get(&self.now).copied();
        let (keys, end) = match self.chords.first() {
            Some(chord) if chord.span.start <= self.now => (&chord.keys[..], chord.span.end),
            Some(chord) => (&[][..], chord.span.start),
            None => (&[][..], limit),
        };
        let mut left = (end.min(limit) - self.now).scaled(halves, 2);
        self.now = end.min(limit);
        if !keys.is_empty() && end <= limit {
            self.chords = &self.chords[1..];
        }
        let mut symbols = Vec::new();
        while let Some(value) = VALUES.map(Ticks).into_iter().find(|&value| value <= left) {
            left -= value;
            let tied = !keys.is_empty() && (left > Ticks::ZERO || end > limit);
            symbols.push(Symbol { keys, value, tied, label: label.take() });
        }
        symbols
    }

    fn put(&mut self, symbol: &Symbol) {
        if let Some(label) = symbol.label {
            self.text.push_str(&quoted(label));
        }
        match symbol.keys {
            [] => self.text.push('z'),
            &[key] => self.put_note(key),
            keys => {
                self.text.push('[');
                keys.iter().for_each(|&key| self.put_note(key));
                self.text.push(']');
            }
        }
        let unit = symbol.value.common_grid(Ticks::EIGHTH);
        for (sign, number) in [("", symbol.value / unit), ("/", Ticks::EIGHTH / unit)] {
            if number > 1 {
                let _ = write!(self.text, "{sign}{number}");
            }
        }
        if symbol.tied {
            self.text.push('-');
        }
    }

    fn put_note(&mut self, key: Key) {
        let Spelling { letter, accidental, octave } = self.signature.spell(key);
        let usual = self.signature.accidental_of(letter);
        let in_force = [Some(octave), None]
            .map(|reach| self.accidentals.insert((letter, reach), accidental).unwrap_or(usual));
        if in_force != [accidental; 2] {
            self.text.push_str(["__", "_", "=", "^", "^^"][(accidental + 2) as usize]);
        }
        let (letter, mark, marks) = match octave {
            5.. => (letter.to_ascii_lowercase(), '\'', octave - 5),
            _ => (letter, ',', 4 - octave),
        };
        self.text.push(letter);
        self.text.extend(std::iter::repeat_n(mark, marks as usize));
    }
}
