//! Turns the hits of a run on one leaf into notes.

use super::degrees::{DegreePitches, Degrees};
use super::fitting::Fitting;
use super::sounding::Sounding;
use crate::operad::Degree;
use crate::phrase::analysis::{Moves, Palette, Semitones, Tone};
use crate::phrase::taste;
use crate::phrase::terms::{GrownNote, Voices};
use crate::settings::Fit;
use crate::time::{Span, Ticks};

/// A beat of a run's pattern as it is played.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hit {
    /// From 0.
    pub count: usize,
    pub voice: usize,
    pub degree: i64,
    /// How many octaves higher it is played.
    pub octave: i64,
    /// Its place on the grid.
    pub at: Ticks,
    pub start: Ticks,
    pub end: Ticks,
    /// When the whole run is over.
    pub run_end: Ticks,
}

pub(crate) struct Striker<'a> {
    /// Those of the run's pattern.
    degrees: &'a Degrees,
    /// With Fit on, the chord of the last hit.
    chord: Option<UnderChord>,
}

/// What is the same for all the hits over one chord.
struct UnderChord {
    span: Span,
    palette: Palette,
    /// From the chord that the leaf belongs to. `None` before that has come.
    moves: Option<Moves>,
    /// When the leaf's own note would end.
    own_end: Ticks,
    /// The pitches of the pattern's degrees, and the pitch that they start from.
    row: Option<(Semitones, DegreePitches)>,
}

impl<'a> Striker<'a> {
    pub fn new(degrees: &'a Degrees) -> Self {
        Self { degrees, chord: None }
    }

    /// Strikes `tones`, the highest first, `interval` degrees away.
    pub fn strike(&mut self, sounding: &mut Sounding, hit: Hit, tones: &[&Tone], interval: i64) {
        let (Hit { count, voice, at, start, end, .. }, theme) = (hit, sounding.layout.theme);
        let accent = if count == 0 {
            100
        } else if theme.metre.is_a_beat(at) {
            taste::velocity::RUN_ON_A_BEAT
        } else {
            taste::velocity::RUN_OFF_THE_BEAT
        };
        let is_first = at == sounding.leaf.start || count == 0;
        let octaves = hit.octave * theme.key.scale.degrees_per_octave();
        for (index, tone) in tones.iter().enumerate() {
            let (voices, is_lower) = (Voices::only(voice), index > 0);
            let note = self.note(sounding, at, is_first, tone, interval);
            let degree = Degree(note.degree.0 + octaves);
            let note = GrownNote { at, start, end, degree, voices, is_lower, ..note };
            sounding.add(sounding.softened(note, accent));
        }
    }

    /// The note of a hit `at` a time, over the chord that sounds then if Fit is on.
    pub fn note(
        &mut self,
        sounding: &Sounding,
        at: Ticks,
        is_first: bool,
        tone: &Tone,
        interval: i64,
    ) -> GrownNote {
        let note = sounding.note(tone, interval);
        let Some(fitting) = &sounding.layout.fitting else { return note };
        if interval == 0 && is_first {
            return note;
        }
        self.chord.take_if(|chord| !chord.span.contains(at));
        let chord = self.chord.get_or_insert_with(|| UnderChord::new(sounding, fitting, at));
        // While the note itself would sound, repeats of it are the seed's own pitch.
        if self.degrees.is_empty() && !note.follows_chords && at < chord.own_end {
            return note;
        }
        fitting.note_at_pitch(note, chord.pitch(self.degrees, fitting, tone, interval))
    }
}

impl UnderChord {
    fn new(&Sounding { layout, leaf, .. }: &Sounding, fitting: &Fitting, at: Ticks) -> Self {
        let own_end = leaf.start + layout.held(leaf);
        let home = fitting.home(leaf, Span::new(leaf.start, own_end));
        let (from, palette) = (fitting.palette(leaf, home), fitting.palette(leaf, at));
        let moves = (at >= home).then(|| fitting.moves(Fit::Nearest, from, palette));
        Self { span: fitting.chord_span(leaf, at), palette, moves, own_end, row: None }
    }

    fn pitch(
        &mut self,
        degrees: &Degrees,
        fitting: &Fitting,
        tone: &Tone,
        interval: i64,
    ) -> Semitones {
        let played = fitting.pitch(tone);
        let pitch = self.moves.as_ref().map_or(played, |moves| moves.apply(played));
        if interval == 0 {
            // An arpeggio on a note outside the chord starts from it, and does not come back to it.
            let leaps = !degrees.is_empty() && !degrees.starts_by_step();
            return if leaps { degrees.resolved(self.palette, pitch) } else { pitch };
        }
        self.row.take_if(|&mut (from, _)| from != played);
        let (_, row) = self.row.get_or_insert_with(|| {
            let base = if self.moves.is_some() { fitting.with_pitch(tone, pitch) } else { *tone };
            (played, degrees.in_a_row(fitting, self.palette, &base))
        });
        row.of(interval).unwrap_or(pitch)
    }
}
