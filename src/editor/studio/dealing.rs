//! Grows a dozen takes, and keeps the eight that differ most. It runs in the background.

use std::sync::Arc;

use super::Snapshot;
use super::background::Interest;
use super::choice::{Choice, PAGE, Scope};
use super::shown::{as_written, to_show};
use crate::editor::picture::{Picture, Thumbnail};
use crate::editor::roll::Rows;
use crate::midi::Key;
use crate::phrase::Phrase;
use crate::time::{Span, Ticks};

pub(in crate::editor) const TAKES: usize = 8;
/// After so many that are like another, there are no more to be had.
const PATIENCE: usize = 24;

/// A note that is new or left out: its place on the grid, its key, and its length if that is heard.
type Change = (Ticks, Key, Option<Ticks>);

pub(in crate::editor) struct Take {
    pub choice: Choice,
    pub phrase: Arc<Phrase>,
    pub thumbnail: Thumbnail,
    /// In order.
    changes: Vec<Change>,
}

pub(in crate::editor) struct Deal {
    pub scope: Scope,
    /// At least the one that was playing.
    pub takes: Vec<Take>,
    /// The same for all, so that they can be compared.
    pub rows: Rows,
}

impl Take {
    fn changes_in(&self, span: Span) -> &[Change] {
        let [first, end] =
            [span.start, span.end].map(|at| self.changes.partition_point(|it| it.0 < at));
        &self.changes[first..end]
    }

    pub fn differs_in(&self, span: Span, other: &Self) -> bool {
        self.changes_in(span) != other.changes_in(span)
    }

    /// The share of the two takes' changes that only one of them has. A plain count would favour
    /// the wildest.
    fn distance(&self, other: &Self) -> f32 {
        let shared =
            self.changes.iter().filter(|it| other.changes.binary_search(it).is_ok()).count();
        1.0 - shared as f32 / (self.changes.len() + other.changes.len() - shared).max(1) as f32
    }
}

impl Scope {
    /// The time of `phrase` in which its takes differ.
    pub fn span_in(&self, phrase: &Phrase) -> Span {
        let whole = Span::new(Ticks::ZERO, phrase.length);
        let Self::Bars { bars, .. } = self else { return whole };
        let [start, end] = [bars.start, bars.end].map(|it| phrase.metre.bar() * it.into());
        if start < phrase.length { Span::new(start, end).within(whole) } else { whole }
    }
}

impl Snapshot {
    /// Those of `kept` stay in their places, if the present take is one of them and they still differ.
    pub(super) fn deal(
        &self,
        scope: Scope,
        kept: &[Choice],
        number: u16,
        interest: &Interest,
    ) -> Option<Deal> {
        let at = match scope {
            Scope::Section { span, .. } if span.contains(self.shown.at) => self.shown.at,
            Scope::Bars { at, .. } | Scope::Section { at, .. } => at,
            Scope::Whole => self.shown.at,
        };
        let phrase = to_show(&self.document, &self.settings, at).placed?.phrase;
        let present = scope.present(&phrase, &self.settings, self.document.material());
        let written = as_written(&self.document, &self.settings, at);
        let first = self.take(present.clone(), phrase, written.as_deref());
        let grown = |choice: Choice| {
            let (document, settings) = self.given(&choice)?;
            // A section's first reroll may give it phrases of its own.
            let own = matches!(scope, Scope::Section { .. })
                .then(|| as_written(&document, &settings, at));
            let phrase = to_show(&document, &settings, at).placed?.phrase;
            Some(self.take(choice, phrase, own.as_ref().unwrap_or(&written).as_deref()))
        };
        let inside = scope.span_in(&first.phrase);
        let outside =
            [Span::new(Span::ALWAYS.start, inside.start), Span::new(inside.end, Span::ALWAYS.end)];
        let is_wanted = |take: &Take, pool: &[Take]| {
            let strays = matches!(scope, Scope::Bars { .. })
                && outside.iter().any(|&it| take.differs_in(it, &pool[0]));
            !strays && pool.iter().all(|it| it.changes != take.changes)
        };

        let (mut pool, mut failures) = (vec![first], 0);
        let kept = if kept.contains(&present) { kept } else { &[] };
        let mut add = |pool: &mut Vec<Take>, choice: Choice| {
            if pool.iter().all(|it| it.choice != choice) {
                let take = grown(choice).filter(|it| is_wanted(it, pool));
                failures += usize::from(take.is_none());
                pool.extend(take);
            }
            failures < PATIENCE && interest.is_alive()
        };
        kept.iter().for_each(|it| _ = add(&mut pool, it.clone()));
        let settled = pool.len();
        for other in (0..64).map(|it| present.other(it, number, scope.is_near())) {
            if settled == TAKES || pool.len() == usize::from(PAGE) || !add(&mut pool, other) {
                break;
            }
        }
        let mut takes = most_different(pool, settled);
        let place = |take: &Take| kept.iter().position(|it| *it == take.choice).unwrap_or(TAKES);
        takes.sort_by_key(|it| (it.choice.variation(), place(it)));
        let keys = takes.iter().flat_map(|it| it.thumbnail.notes_in(inside)).map(|it| it.key);
        let rows = Rows::around(keys, !takes[0].phrase.instrument.is_pitched());
        Some(Deal { scope, takes, rows })
    }

    fn take(&self, choice: Choice, phrase: Arc<Phrase>, written: Option<&Phrase>) -> Take {
        let picture = Picture::of(&phrase, self.settings, written);
        let length = |span: Span| phrase.instrument.sustains().then(|| span.length());
        let new = picture
            .marks
            .iter()
            .filter(|it| it.is_changed)
            .map(|it| (it.at, it.key, length(it.span)));
        let mut changes = Vec::from_iter(
            new.chain(picture.left_out.iter().map(|it| (it.at, it.key, Some(Ticks::ZERO)))),
        );
        changes.sort_unstable();
        changes.dedup();
        Take { choice, thumbnail: Thumbnail::of(&picture), phrase, changes }
    }
}

/// The first `settled` of `pool`, and then each time the one that is furthest from all that are taken.
fn most_different(mut pool: Vec<Take>, settled: usize) -> Vec<Take> {
    let mut rest = pool.split_off(settled);
    while pool.len() < TAKES {
        let nearest = |take: &Take| pool.iter().map(|it| take.distance(it)).fold(1.0, f32::min);
        let furthest = rest.iter().map(nearest).enumerate().min_by(|a, b| b.1.total_cmp(&a.1));
        let Some((index, _)) = furthest else { break };
        pool.push(rest.remove(index));
    }
    pool
}
