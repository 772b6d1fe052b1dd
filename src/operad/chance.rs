//! The one source of chance. Saved songs depend on every draw, so nothing here may ever change.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

#[derive(Debug, Clone)]
pub(crate) struct Chance(Xoshiro256PlusPlus);

impl Chance {
    pub fn new(variation: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(variation))
    }

    /// A uniform draw from `0..bound`, which must not be empty. It is ours and not a library's, so
    /// that no update can alter it: scale to the bound, and redraw the few values that would bias it.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        let bound = bound as u64;
        loop {
            let scaled = u128::from(self.0.next_u64()) * u128::from(bound);
            let fraction = scaled as u64;
            if fraction >= bound || fraction >= bound.wrapping_neg() % bound {
                return (scaled >> 64) as usize;
            }
        }
    }

    /// True `times` out of `of`.
    pub fn odds(&mut self, times: usize, of: usize) -> bool {
        self.below(of) < times
    }

    /// The place of one of `weights`, each as likely as it is heavy. `None` if all are zero.
    pub fn by_weight(&mut self, mut weights: impl Iterator<Item = usize> + Clone) -> Option<usize> {
        let all = Some(weights.clone().sum()).filter(|&it| it > 0)?;
        let (draw, mut total) = (self.below(all), 0);
        weights.position(|weight| {
            total += weight;
            total > draw
        })
    }

    /// One of some items, each with its weight.
    pub fn weighted<T: Copy>(&mut self, items: &[(T, usize)]) -> Option<T> {
        self.by_weight(items.iter().map(|it| it.1)).map(|index| items[index].0)
    }

    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| items[self.below(items.len())])
    }
}
