//! Bends, the wheel, pressure and slides: the controllers that are part of a line, and go with its
//! notes. Any other controller stays where it is in the song.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::midi::{Channel, Control, Expression, Key};
use crate::time::{Span, Ticks};

const WHEEL: u8 = 1;
/// MPE's third dimension.
const SLIDE: u8 = 74;

/// What a [`Move`] moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Curve {
    Bend,
    Wheel,
    Pressure,
    Slide,
    /// A property of one note. The others are of its whole channel.
    OfKey(Key, Expression),
}

/// A host's level in 16,383rds, which hold each of MIDI's values of 7 and of 14 bits exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Level(i32);

impl Level {
    const ONE: f32 = 16_383.0;
    /// A bend at rest.
    pub const CENTRE: Self = Self(8192);

    pub fn of(level: f32) -> Self {
        Self((level * Self::ONE).round() as i32)
    }

    pub fn get(self) -> f32 {
        self.0 as f32 / Self::ONE
    }
}

/// One point of a curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Move {
    pub at: Ticks,
    pub channel: Channel,
    pub curve: Curve,
    pub level: Level,
}

impl Curve {
    pub const OF_A_CHANNEL: [Self; 4] = [Self::Bend, Self::Wheel, Self::Pressure, Self::Slide];

    /// `None` for a controller that is no part of a line.
    pub fn of(control: Control) -> Option<(Self, Level)> {
        let (curve, level) = match control {
            Control::Bend(level) => (Self::Bend, level),
            Control::Controller(WHEEL, level) => (Self::Wheel, level),
            Control::Pressure(level) => (Self::Pressure, level),
            Control::Controller(SLIDE, level) => (Self::Slide, level),
            Control::Controller(..) | Control::Program(_) => return None,
        };
        Some((curve, Level::of(level)))
    }

    /// The message that moves it to `level`. `None` for a curve of one key.
    pub fn control(self, level: Level) -> Option<Control> {
        let fraction = level.get().clamp(0.0, 1.0);
        match self {
            Self::Bend if level == Level::CENTRE => Some(Control::Bend(Control::CENTRED)),
            Self::Bend => Some(Control::Bend(fraction)),
            Self::Wheel => Some(Control::Controller(WHEEL, fraction)),
            Self::Pressure => Some(Control::Pressure(fraction)),
            Self::Slide => Some(Control::Controller(SLIDE, fraction)),
            Self::OfKey(..) => None,
        }
    }

    /// Its place in [`Self::OF_A_CHANNEL`].
    pub fn index(self) -> Option<usize> {
        Self::OF_A_CHANNEL.iter().position(|&curve| curve == self)
    }

    /// Whether `level` takes a note audibly off its key: by an eighth of a semitone, at the usual
    /// bend range.
    pub fn bends_at(self, level: Level) -> bool {
        match self {
            Self::Bend => level.0.abs_diff(Level::CENTRE.0) > 512,
            Self::OfKey(_, Expression::Tuning) => level.get().abs() > 0.125,
            _ => false,
        }
    }
}

impl Move {
    pub fn moved(self, by: Ticks) -> Self {
        Self { at: self.at + by, ..self }
    }
}

/// Those of `moves` that lie in `span`. Here and below, `moves` are in order of time.
pub(crate) fn within(moves: &[Move], span: Span) -> &[Move] {
    let [first, end] = [span.start, span.end].map(|at| moves.partition_point(|it| it.at < at));
    &moves[first..end.max(first)]
}

/// The last move of each curve of a channel before `time`, as if it were made then.
pub(crate) fn in_force(moves: &[Move], time: Ticks) -> impl Iterator<Item = Move> + use<> {
    /// Keeps the cost of a song's excerpts in proportion to its length.
    const LOOKED_AT: usize = 512;
    let end = moves.partition_point(|it| it.at < time);
    let earlier = moves[end.saturating_sub(LOOKED_AT)..end].iter();
    let of_channels = earlier.filter(|it| it.curve.index().is_some());
    let last = BTreeMap::from_iter(of_channels.map(|&it| ((it.channel, it.curve), it)));
    last.into_values().map(move |it| Move { at: time, ..it })
}

/// The curves that move in `span`, timed from its start. Each opens at the level that it had there.
pub(crate) fn excerpt(moves: &[Move], span: Span) -> Vec<Move> {
    let (inside, opens_by) = (within(moves, span), span.start + Ticks::ONE);
    let mut opening = Vec::from_iter(in_force(moves, opens_by));
    for later in inside.iter().filter(|it| it.curve == Curve::Bend) {
        if opening.iter().all(|it| (it.channel, it.curve) != (later.channel, Curve::Bend)) {
            opening.push(Move { level: Level::CENTRE, ..*later });
        }
    }
    let opening = opening.into_iter().map(|it| Move { at: span.start, ..it });
    let later = inside.iter().filter(|it| it.at >= opens_by || it.curve.index().is_none());
    let mut all = Vec::from_iter(opening.chain(later.copied()).map(|it| it.moved(-span.start)));

    // A level that is set and left is a setting of the track, and no part of the line.
    let mut curves = BTreeMap::new();
    for it in &all {
        let (first, does_move) = curves.entry((it.channel, it.curve)).or_insert((it.level, false));
        *does_move |= *first != it.level || it.curve.index().is_none();
    }
    all.retain(|it| curves[&(it.channel, it.curve)].1);
    all
}

/// The times in which notes are bent off their keys, for each channel.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Bends([Vec<Span>; 16]);

impl Bends {
    /// A bend that is held for longer is a tuning.
    const LONGEST: Ticks = Ticks(2 * Ticks::WHOLE.0);

    /// One that is never let go lasts until `end`.
    pub fn of(moves: &[Move], end: Ticks) -> Self {
        let (mut bends, mut since) = (Self::default(), [None; 16]);
        let mut add = |channel: usize, span: Span| match bends.0[channel].last_mut() {
            _ if span.length() > Self::LONGEST => {}
            Some(last) if last.end >= span.start => {
                *last = Span::new(last.start.min(span.start), last.end.max(span.end));
            }
            _ => bends.0[channel].push(span),
        };
        for it in moves {
            let (channel, is_bent) = (it.channel.index(), it.curve.bends_at(it.level));
            match (it.curve, since[channel]) {
                (Curve::Bend, None) if is_bent => since[channel] = Some(it.at),
                (Curve::Bend, Some(start)) if !is_bent => {
                    since[channel] = None;
                    add(channel, Span::new(start, it.at));
                }
                (Curve::OfKey(..), None) if is_bent => {
                    add(channel, Span::new(it.at, it.at + Ticks::ONE));
                }
                _ => {}
            }
        }
        for (channel, start) in since.into_iter().enumerate() {
            start.into_iter().for_each(|start| add(channel, Span::new(start, end)));
        }
        bends
    }

    /// Whether a note on `channel` would be bent at any time in `span`.
    pub fn touch(&self, channel: Channel, span: Span) -> bool {
        let spans = &self.0[channel.index()];
        let next = spans.get(spans.partition_point(|it| it.end <= span.start));
        next.is_some_and(|it| it.start < span.end)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Channel, Span)> {
        Channel::all()
            .zip(&self.0)
            .flat_map(|(it, spans)| spans.iter().map(move |&span| (it, span)))
    }
}
