//! Which chord the phrase's notes are moved to, if it is not the one that they were grown over.
//! Audio thread.

use crate::capture::{CHORD_LEEWAY, CLOSING, Grip};
use crate::engine::Placed;
use crate::harmony::Chord;
use crate::time::Ticks;

/// The latest chord of the input.
#[derive(Debug, Clone, Copy)]
pub(super) struct PlayedNow {
    pub grip: Grip,
    /// It has differed from the song's, so this is a new performance.
    pub is_new: bool,
}

/// `None` leaves notes as they were grown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct LiveChord {
    pub for_new_notes: Option<Chord>,
    pub for_sounding_notes: Option<Chord>,
    /// A chord is half played, so the notes that sound wait for the rest of it.
    pub is_changing: bool,
    /// The start of the input's chord, if the keys decide and not the song.
    pub overrules_from: Option<Ticks>,
    /// It must be worked out again at this position.
    pub until: Ticks,
}

impl LiveChord {
    pub const NONE: Self = Self::of(None, Ticks::FOREVER);

    const fn of(chord: Option<Chord>, until: Ticks) -> Self {
        Self {
            for_new_notes: chord,
            for_sounding_notes: chord,
            is_changing: false,
            overrules_from: None,
            until,
        }
    }

    /// While the song is stopped, a chord simply holds until the next.
    pub fn outside_the_song(grip: Option<Grip>, placed: &Placed, now: Ticks) -> Self {
        grip.map_or(Self::NONE, |grip| Self::of_grip(grip, placed, now, Ticks::FOREVER))
    }

    /// A phrase in song time was grown over the song's chords. One that `is_played_from_a_key` has
    /// to be moved to them.
    pub fn in_the_song(
        played: Option<PlayedNow>,
        placed: &Placed,
        now: Ticks,
        is_played_from_a_key: bool,
    ) -> Self {
        let mut until = Ticks::FOREVER;
        if let Some(played) = played {
            match who_decides(played, placed, now) {
                (Decider::Keys, until) => return Self::of_grip(played.grip, placed, now, until),
                (Decider::Song, at) => until = at,
            }
        }
        if !is_played_from_a_key {
            return Self::of(None, until);
        }
        // A key that is a little early for a change of chord gets the new one.
        let [(here, change), (ahead, later)] = [now, now + CLOSING].map(|it| placed.song_chord(it));
        Self { for_new_notes: ahead, ..Self::of(here, until.min(change).min(later - CLOSING)) }
    }

    fn of_grip(grip: Grip, placed: &Placed, now: Ticks, until: Ticks) -> Self {
        let chord = grip.chord(now).and_then(|it| it.in_scale(placed.phrase.key.classes()));
        let until = if now < grip.settles_at() { until.min(grip.settles_at()) } else { until };
        Self {
            is_changing: !grip.is_complete(now),
            overrules_from: Some(grip.span.start),
            ..Self::of(chord, until)
        }
    }
}

enum Decider {
    Keys,
    Song,
}

/// Whether the keys or the song's chords count at `now`, and until when. While the input plays what
/// is remembered, however loosely, the song's chords count, so that all later passes are alike.
fn who_decides(played: PlayedNow, placed: &Placed, now: Ticks) -> (Decider, Ticks) {
    let PlayedNow { grip, is_new } = played;
    let is_unsettled = now < grip.settles_at();
    if is_unsettled && placed.played_chord(grip.span.start).1.is_some_and(|it| grip.may_become(it))
    {
        return (Decider::Song, grip.settles_at());
    }
    let takes_over = placed.next_song_chord(grip.span.end);
    let Some(chord) = grip.chord(now).filter(|_| now < takes_over) else {
        return (Decider::Song, Ticks::FOREVER);
    };
    let (span, expected) = placed.played_chord(now.max(grip.span.start));
    let until = span.end.min(takes_over);
    let until = if is_unsettled { until.min(grip.settles_at()) } else { until };
    // The next chord may be as late as it was before.
    let overdue = span.start + CHORD_LEEWAY + Ticks::ONE;
    if expected == Some(chord) {
        (Decider::Song, until)
    } else if !is_new && span.start > grip.span.start && now < overdue {
        (Decider::Song, until.min(overdue))
    } else {
        (Decider::Keys, until)
    }
}
