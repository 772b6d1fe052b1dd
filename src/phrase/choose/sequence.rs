//! A list of large items that is often cut into. Only their numbers move.

use std::ops::{Index, IndexMut, Range};

#[derive(Clone)]
pub(super) struct Sequence<T> {
    /// In the order in which they came. Some have been taken out since.
    items: Vec<T>,
    order: Vec<u32>,
}

impl<T: Copy> Sequence<T> {
    pub fn new(first: impl ExactSizeIterator<Item = T>) -> Self {
        let count = first.len();
        let (mut items, mut order) = (Vec::with_capacity(2 * count), Vec::with_capacity(2 * count));
        items.extend(first);
        order.extend(0..count as u32);
        Self { items, order }
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        Some(&self.items[*self.order.get(index)? as usize])
    }

    pub fn iter_from(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator + Clone {
        self.order[index..].iter().map(|&number| &self.items[number as usize])
    }

    pub fn partition_point(&self, is_before: impl Fn(&T) -> bool) -> usize {
        self.order.partition_point(|&number| is_before(&self.items[number as usize]))
    }

    /// Now and then it frees what has been taken out.
    pub fn replace(&mut self, old: Range<usize>, new: impl Iterator<Item = T>) {
        if self.items.len() > 4 * self.len() + 256 {
            *self = Self::new(self.iter_from(0).copied());
        }
        let first = self.items.len() as u32;
        self.items.extend(new);
        self.order.splice(old, first..self.items.len() as u32);
    }

    pub fn truncate(&mut self, count: usize) {
        self.order.truncate(count);
    }
}

impl<T> Index<usize> for Sequence<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.items[self.order[index] as usize]
    }
}

impl<T> IndexMut<usize> for Sequence<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.items[self.order[index] as usize]
    }
}
