//! Which chord the keys of the chord input make. Nothing here allocates: the audio thread has one
//! for the chord that sounds now, and the chord listener has one for those to remember.

use super::EARLIEST;
use super::played_chords::{PlayedChord, classes_of};
use crate::midi::Key;
use crate::time::{Bars, Span, Ticks};

/// A chord may be this far from its beat. A host's rounding adds a little to a 32nd.
pub(crate) const CHORD_LEEWAY: Ticks = Ticks(EARLIEST.0 + 2);
/// The longest gap between two keys of a rolled chord: a little under a sixteenth.
const ROLL: Ticks = Ticks(200);
/// The last chord's keys may be let go this long after the next is struck, or after a bar line.
const LEGATO: Ticks = Ticks::EIGHTH;

/// Something that happened to the chord input, at a position in the song.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChordEvent {
    On(Key),
    Off(Key),
    /// A key that was struck on the same tick stays down.
    AllOff,
    /// Playback starts here. After a loop's wrap, `wrapped` is the loop.
    Start {
        bars: Bars,
        wrapped: Option<Span>,
    },
    /// The metre has changed.
    Bars(Bars),
    /// Playback ends here, or is about to jump.
    Stop,
}

/// One chord as it is played: keys struck together or rolled, over any that are held on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Grip {
    /// From its first key, moved to the grid, to the end of the bar in which its last is let go.
    /// It is endless while a key is down.
    pub span: Span,
    last_strike: Ticks,
    /// A bit for each key. There are none in a chord that was held as playback started.
    struck: u128,
    /// Those that were down already, and have not been let go as legato.
    kept: u128,
    /// Those of the chord before.
    previous: u128,
}

#[derive(Debug, Default)]
pub(crate) struct ChordKeys {
    bars: Bars,
    down: u128,
    /// Struck again before the note-off of their last note, which is still to come.
    doubled: u128,
    /// Those that have had it. Some hosts send no second one, so they count for this chord only.
    unsure: u128,
    /// Those that were unsure in the chord before, and whose second note-off may still come.
    lingering: u128,
    grip: Option<Grip>,
}

impl ChordKeys {
    /// The latest chord. It stays when its keys are let go.
    pub fn grip(&self) -> Option<Grip> {
        self.grip
    }

    pub fn is_down(&self, key: Key) -> bool {
        self.down >> key.index() & 1 == 1
    }

    pub fn is_any_down(&self) -> bool {
        self.down != 0
    }

    /// Returns the chord that a new one takes over from.
    pub fn hear(&mut self, at: Ticks, event: ChordEvent) -> Option<Grip> {
        match event {
            ChordEvent::On(key) => return self.press(at, 1 << key.index()),
            ChordEvent::Off(key) => self.release(at, 1 << key.index()),
            ChordEvent::AllOff => {
                let spared = self.grip.filter(|it| it.last_strike == at).map_or(0, |it| it.struck);
                self.doubled = 0;
                self.release(at, !spared);
            }
            ChordEvent::Start { bars, wrapped } => {
                (self.bars, self.down) = (bars, self.down & !self.unsure);
                self.grip = self.grip.and_then(|grip| self.carried(grip, at, wrapped));
            }
            ChordEvent::Bars(bars) => self.bars = bars,
            ChordEvent::Stop => {}
        }
        None
    }

    fn press(&mut self, at: Ticks, key: u128) -> Option<Grip> {
        let (was_down, is_rolling_on) = (self.down, |grip: &&mut Grip| {
            let is_held = grip.struck & !self.down == 0;
            grip.struck != 0 && (at == grip.last_strike || (is_held && grip.is_open(at)))
        });
        let ended = if let Some(grip) = self.grip.as_mut().filter(is_rolling_on) {
            (grip.struck, grip.last_strike) = (grip.struck | key, at);
            grip.span.end = Ticks::FOREVER;
            None
        } else {
            self.lingering = self.unsure & was_down;
            (self.down, self.doubled, self.unsure) = (was_down & !self.unsure, 0, 0);
            self.grip.replace(Grip {
                span: Span::new(on_the_grid(at, self.bars), Ticks::FOREVER),
                last_strike: at,
                struck: key,
                kept: self.down,
                previous: self.grip.map_or(0, |grip| grip.keys(at)),
            })
        };
        self.doubled |= (self.down | self.lingering) & key;
        (self.down, self.unsure) = (self.down | key, self.unsure & !key);
        ended
    }

    fn release(&mut self, at: Ticks, keys: u128) {
        self.lingering &= !keys;
        let Some(mut grip) = self.grip.filter(|_| self.down & keys != 0) else {
            return self.down &= !keys;
        };
        let is_legato = at - grip.last_strike <= LEGATO;
        if is_legato && self.doubled & keys != 0 {
            (self.doubled, self.unsure) = (self.doubled & !keys, self.unsure | keys);
            return;
        }
        if is_legato && grip.struck & !self.down == 0 {
            grip.kept &= !keys;
        }
        self.down &= !keys;
        if self.down & !self.unsure == 0 {
            grip.span.end = self.end_if_let_go(grip, at);
        }
        self.grip = Some(grip);
    }

    /// Where `grip` would end if its keys were let go at `at`.
    pub(super) fn end_if_let_go(&self, grip: Grip, at: Ticks) -> Ticks {
        let last = (at - LEGATO - Ticks::ONE).max(grip.span.start);
        self.bars.bar_at(last).end.min(grip.span.end)
    }

    /// What is left of a chord when playback starts at `at`.
    fn carried(&self, grip: Grip, at: Ticks, wrapped: Option<Span>) -> Option<Grip> {
        // A chord that was early for the loop's end is meant for its start.
        if let Some(looped) = wrapped.filter(|looped| grip.span.start >= looped.end) {
            let end = if self.down == 0 { self.bars.bar_at(at).end } else { Ticks::FOREVER };
            let last_strike = grip.last_strike - looped.length();
            return Some(Grip { span: Span::new(at, end), last_strike, ..grip });
        }
        (self.down != 0).then(|| Grip {
            span: Span::new(on_the_grid(at, self.bars), Ticks::FOREVER),
            last_strike: at,
            struck: 0,
            kept: self.down,
            previous: grip.keys(Ticks::FOREVER),
        })
    }
}

impl Grip {
    /// As far as can be told by `now`.
    pub fn chord(&self, now: Ticks) -> Option<PlayedChord> {
        PlayedChord::of_keys(self.keys(now))
    }

    fn keys(&self, now: Ticks) -> u128 {
        let is_settled = now >= self.settles_at();
        if self.struck == 0 {
            return if self.kept == 0 { 0 } else { self.previous };
        }
        let all = self.struck | self.kept;
        if is_settled {
            all
        } else if self.stands_alone() {
            self.struck
        } else if !self.is_complete(now) && all & !self.previous == 0 {
            // The same chord may be being rolled again.
            self.previous
        } else {
            all
        }
    }

    /// From then on no key joins it or leaves it.
    pub fn settles_at(&self) -> Ticks {
        let may_lose_keys = self.kept & !self.struck != 0;
        self.last_strike + Ticks::ONE + if may_lose_keys { LEGATO } else { ROLL }
    }

    /// Whether another key would be part of it.
    pub(super) fn is_open(&self, now: Ticks) -> bool {
        now - self.last_strike <= ROLL
    }

    /// Whether it is a whole chord by `now`, and not a roll or a legato change half done.
    pub fn is_complete(&self, now: Ticks) -> bool {
        now >= self.settles_at()
            || self.stands_alone()
            || classes_of(self.struck | self.kept).count() == 3
    }

    /// Whether the new keys need none of the old: a triad, or one finger after one finger.
    fn stands_alone(&self) -> bool {
        let count = classes_of(self.struck).count();
        count >= 3 || (count == 1 && classes_of(self.previous).count() == 1)
    }

    /// Whether the keys struck so far all belong to `chord`.
    pub fn may_become(&self, chord: PlayedChord) -> bool {
        let struck = classes_of(self.struck);
        match chord {
            PlayedChord::Named(chord) => (struck - chord.tones().with(chord.bass())).count() == 0,
            PlayedChord::OneFinger(class) => struck.iter().all(|it| it == usize::from(class)),
        }
    }
}

/// The bar line or the eighth that a chord at `at` is meant for, or else the nearest sixteenth or
/// triplet. So every pass finds the same place, however the host rounds.
fn on_the_grid(at: Ticks, bars: Bars) -> Ticks {
    const TRIPLET: Ticks = Ticks(Ticks::QUARTER.0 / 3);
    let bar_line = bars.bar_at(at + CHORD_LEEWAY).start;
    let into = at - bar_line;
    let [eighth, sixteenth, triplet] =
        [Ticks::EIGHTH, Ticks::SIXTEENTH, TRIPLET].map(|grid| into.round(grid));
    let off = |place: Ticks| (place - into).abs();
    if off(eighth) <= CHORD_LEEWAY {
        bar_line + eighth
    } else {
        bar_line + if off(triplet) < off(sixteenth) { triplet } else { sixteenth }
    }
}
