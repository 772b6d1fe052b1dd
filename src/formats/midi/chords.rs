//! The chords of a clip or a track, and their place in its file.

use super::{MidiError, MidiFile, Part, Selection};
use crate::capture::EARLIEST;
use crate::harmony::{Progression, ProgressionError, Section, Timeline};
use crate::midi::PlayedNote;
use crate::pitch::RootedScale;
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone)]
pub(crate) struct FileChords {
    /// The bars of the file that have chords.
    pub span: Span,
    /// From the start of `span`.
    timeline: Timeline,
    /// From the start of the file.
    sections: Vec<Section>,
}

impl MidiFile {
    /// Those that its markers name, or else those of the notes that `selection` chooses.
    pub fn chords(&self, selection: Selection) -> Result<FileChords, MidiError> {
        match self.chords_of_markers(selection).filter(|_| selection.track.is_none()) {
            Some(marked) => Ok(marked),
            None => Ok(FileChords {
                sections: self.marked_sections(),
                ..self.part(selection)?.chords()?
            }),
        }
    }

    /// `None` if it has no markers that name chords.
    pub fn chords_of_markers(&self, selection: Selection) -> Option<FileChords> {
        let changes = self.marked_chords();
        let metres = Self::metres(self.tracks.iter(), selection);
        let start = metres.bar_at(changes.first()?.0 + EARLIEST).start;
        let end = self
            .tracks
            .iter()
            .map(|it| it.end - Ticks::QUARTER)
            .fold(changes.last()?.0, Ticks::max);
        let span = Span::new(start, metres.bar_at(end.max(start)).end);
        // A marker that was set by hand may be a little off its beat.
        let placed = changes.into_iter().map(|(at, chord)| {
            let near =
                Some(at.round(Ticks::EIGHTH)).filter(|&it| (it - at).abs() < Ticks::SIXTY_FOURTH);
            (near.unwrap_or(at) - start, chord)
        });
        Some(FileChords {
            span,
            timeline: Timeline::new(placed, span.length()),
            sections: self.marked_sections(),
        })
    }
}

impl Part<'_> {
    pub fn chords(&self) -> Result<FileChords, MidiError> {
        if self.is_drums() {
            return Err(MidiError::ChordsOfDrums);
        }
        if self.is_cut {
            return Err(ProgressionError::TooManyChords.into());
        }
        let bar_of = |note: &PlayedNote| self.metres.bar_at(note.start + EARLIEST);
        let metre_of = |note: &PlayedNote| self.metres.at(note.start + EARLIEST);
        let start = bar_of(&self.notes[0]).start;
        let span = Span::new(start, self.end_of_chords(start));
        // Chords are read against bar lines, so each metre is read apart.
        let mut pieces = self.notes.chunk_by(|a, b| metre_of(a) == metre_of(b)).peekable();
        let mut changes = Vec::new();
        while let Some(piece) = pieces.next() {
            let (from, metre) = (bar_of(&piece[0]).start, metre_of(&piece[0]).1);
            let to = pieces.peek().map_or(span.end, |next| bar_of(&next[0]).start);
            let notes: Vec<_> = piece.iter().map(|note| note.moved(-from)).collect();
            let read = Progression::from_notes(&notes, to - from, metre)?;
            let read = read.timeline(metre, &RootedScale::default());
            changes.extend(read.spans().map(|(it, chord)| (from - start + it.start, chord)));
        }
        Ok(FileChords {
            span,
            timeline: Timeline::new(changes, span.length()),
            sections: Vec::new(),
        })
    }

    /// The bar line after the last chord, which may ring a little over it.
    pub fn end_of_chords(&self, start: Ticks) -> Ticks {
        let last_heard =
            |note: &PlayedNote| (note.end() - Ticks::QUARTER).max(note.start + EARLIEST);
        let last = self.notes.iter().map(last_heard).fold(start, Ticks::max);
        // The pedal holds it until it is next let go.
        let (pedal, released) =
            (self.pedal(), self.notes.iter().map(PlayedNote::end).fold(start, Ticks::max));
        let (before, after) = pedal.split_at(pedal.partition_point(|it| it.at <= released));
        let lifted = after
            .iter()
            .find(|it| !it.is_down)
            .filter(|_| before.last().is_some_and(|it| it.is_down));
        let last_bar = self.metres.bar_at(
            lifted.map_or(last, |it| last.max(it.at - Ticks::QUARTER).min(last + Ticks::WHOLE * 4)),
        );
        // A clip of four or eight bars may end in silence, which only its track's end tells.
        let rounded = start + (last_bar.end - start).ceil(last_bar.length() * 4);
        if (self.track_end() - rounded).abs() <= Ticks::EIGHTH { rounded } else { last_bar.end }
    }
}

impl FileChords {
    /// As if they were typed: from the first chord.
    pub fn progression(&self) -> Result<Progression, ProgressionError> {
        self.placed(self.span, Ticks::FOREVER)
    }

    /// In step with `song`, as a loop that goes round from its place in the file.
    pub fn looped_over(&self, song: Span) -> Result<Progression, ProgressionError> {
        if song.start >= self.span.start {
            self.placed(Span::new(song.start, song.start + self.span.length()), Ticks::FOREVER)
        } else {
            self.placed(Span::new(song.start, song.end.max(self.span.end)), Ticks::FOREVER)
        }
    }

    /// In step with `song`, with no chord where the file has none.
    pub fn once_over(&self, song: Span) -> Result<Progression, ProgressionError> {
        self.placed(Span::new(song.start, song.end.max(self.span.end)), self.span.end)
    }

    /// The chords of `wanted`, timed from its start. There are none from `silent_from` on.
    fn placed(&self, wanted: Span, silent_from: Ticks) -> Result<Progression, ProgressionError> {
        let sounding = wanted.within(Span::new(self.span.start, silent_from));
        let origin = self.span.start;
        let chords =
            self.timeline.excerpt(Span::new(sounding.start - origin, sounding.end - origin));
        let lead = sounding.start - wanted.start;
        let changes = chords.spans().map(|(span, chord)| (lead + span.start, chord));
        let silence = (sounding.end - wanted.start, None);
        let moved =
            |it: &Section| Section { start: it.start - wanted.start, name: it.name.clone() };
        let placed = within_limits(Timeline::new(changes.chain([silence]), wanted.length()))?;
        Ok(placed.with_sections(self.sections.iter().map(moved).collect()))
    }
}

fn within_limits(timeline: Timeline) -> Result<Progression, ProgressionError> {
    if timeline.spans().count() > Progression::MAX_CHORDS {
        Err(ProgressionError::TooManyChords)
    } else if timeline.length() > Metre::COMMON.bar() * Progression::MAX_BARS as i64 {
        Err(ProgressionError::TooManyBars)
    } else {
        Ok(Progression::from_timeline(timeline))
    }
}
