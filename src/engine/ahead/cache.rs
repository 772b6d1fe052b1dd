//! The stretches that were grown ahead. The worker owns them, and the audio thread reads a list of
//! them through a triple buffer. Lists are replaced and freed only by the worker.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use triple_buffer::{Input, Output, TripleBuffer};

use crate::document::Revision;
use crate::engine::link::Want;
use crate::engine::{Query, Stretch};
use crate::phrase::Playable;

/// Until the worker next runs, the list that the audio thread last read may hold as much again.
const MOST_BYTES: usize = 2560 * 1024;

/// Each stretch's query is beside it, so that a search reads memory in one sweep.
type List = Vec<(Query, Arc<Stretch>)>;

/// A stretch to grow.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Order {
    pub want: Want,
    /// Its place in the forecast. Lower is likelier.
    rank: usize,
}

struct Cached {
    stretch: Arc<Stretch>,
    /// `None` once the forecast no longer has it.
    rank: Option<usize>,
}

pub(in crate::engine) struct Cache {
    revision: Revision,
    cached: HashMap<Query, Vec<Cached>>,
    orders: VecDeque<Order>,
    list: Input<List>,
}

/// The audio thread's end.
pub(in crate::engine) struct CacheReader(Output<List>);

impl CacheReader {
    pub fn find(&mut self, want: &Want, revision: Revision) -> Option<&Arc<Stretch>> {
        let stretches = self.0.read().iter().filter(|(query, _)| *query == want.query);
        stretches.map(|(_, it)| it).find(|it| it.answers(&want.query, revision, want.position))
    }
}

impl Cache {
    pub fn new() -> (Self, CacheReader) {
        let (list, reader) = TripleBuffer::default().split();
        let (revision, cached, orders) = Default::default();
        (Self { revision, cached, orders, list }, CacheReader(reader))
    }

    /// Keeps what answers `wants`, orders what is missing, and drops the rest.
    pub(super) fn plan(&mut self, revision: Revision, wants: Vec<Want>) {
        self.revision = revision;
        self.orders.clear();
        self.cached.values_mut().flatten().for_each(|it| it.rank = None);
        for (rank, want) in wants.into_iter().enumerate() {
            match self.find(&want) {
                Some(found) => found.rank = found.rank.or(Some(rank)),
                None => self.orders.push_back(Order { want, rank }),
            }
        }
        if self.all().any(|it| it.rank.is_none()) {
            self.keep(|rank| rank.is_some());
            self.publish();
        }
    }

    pub(super) fn next_order(&mut self) -> Option<Order> {
        // One stretch often answers several.
        loop {
            let order = self.orders.pop_front()?;
            if self.find(&order.want).is_none() {
                return Some(order);
            }
        }
    }

    /// Returns the stretch, unless the document has changed since it was ordered.
    pub(super) fn put(&mut self, order: Order, mut stretch: Stretch) -> Option<Arc<Stretch>> {
        if stretch.revision != self.revision {
            return None;
        }
        if let Some(placed) = &mut stretch.placed {
            // Growth runs out well below the highest k, and many values change nothing at all.
            let mut phrases = self.all().filter_map(|it| Some(&it.stretch.placed.as_ref()?.phrase));
            // A copy has no spare room, which growth leaves a lot of.
            let same = phrases.find(|it| **it == placed.phrase).cloned();
            placed.phrase = same.unwrap_or_else(|| Arc::new(Playable::clone(&placed.phrase)));
        }
        let stretch = Arc::new(stretch);
        let cached = Cached { stretch: Arc::clone(&stretch), rank: Some(order.rank) };
        self.cached.entry(stretch.query).or_default().push(cached);
        if let Some(limit) = self.first_rank_without_room() {
            self.keep(|rank| rank < Some(limit));
            self.orders.retain(|order| order.rank < limit);
        }
        self.publish();
        Some(stretch)
    }

    fn first_rank_without_room(&self) -> Option<usize> {
        let mut by_rank = Vec::from_iter(self.all());
        by_rank.sort_unstable_by_key(|it| it.rank);
        let (mut bytes, mut counted) = (0, HashSet::with_capacity(by_rank.len()));
        let overflows = |it: &&Cached| {
            let phrase = it.stretch.placed.as_ref().map(|placed| &placed.phrase);
            let phrase = phrase.filter(|&phrase| counted.insert(Arc::as_ptr(phrase)));
            bytes += size_of::<Stretch>() + phrase.map_or(0, |phrase| phrase.bytes());
            bytes > MOST_BYTES
        };
        by_rank.into_iter().find(overflows)?.rank
    }

    fn all(&self) -> impl Iterator<Item = &Cached> {
        self.cached.values().flatten()
    }

    fn find(&mut self, want: &Want) -> Option<&mut Cached> {
        let mut of_its_query = self.cached.get_mut(&want.query)?.iter_mut();
        of_its_query.find(|it| it.stretch.answers(&want.query, self.revision, want.position))
    }

    fn keep(&mut self, is_kept: impl Fn(Option<usize>) -> bool) {
        self.cached.retain(|_, cached| {
            cached.retain(|it| is_kept(it.rank));
            !cached.is_empty()
        });
    }

    fn publish(&mut self) {
        self.list.write(self.all().map(|it| (it.stretch.query, Arc::clone(&it.stretch))).collect());
        // The buffer that came back in exchange holds an older list.
        *self.list.input_buffer_mut() = List::new();
    }
}
