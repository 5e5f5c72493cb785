//! The open list of a search, as a bucket queue (Dial's), which has far fewer branches than a heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Nearly all estimates are below this. The others go in a heap.
const BUCKETS: usize = 1 << 12;
const WORD: usize = u64::BITS as usize;

/// Gives the item with the least estimate, and of equals the one that came first.
pub struct OpenList<T> {
    /// All that were pushed, each with the index of the next in its bucket.
    items: Vec<(T, u32)>,
    /// By estimate: the first item and the last. They mean nothing unless the bucket is filled.
    buckets: Box<[[u32; 2]; BUCKETS]>,
    /// A bit for each bucket that is filled, and one for each of those words that is not 0.
    filled: [u64; BUCKETS / WORD],
    filled_words: u64,
    beyond: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<T> Default for OpenList<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            buckets: Box::new([[0; 2]; BUCKETS]),
            filled: [0; BUCKETS / WORD],
            filled_words: 0,
            beyond: BinaryHeap::new(),
        }
    }
}

impl<T: Copy> OpenList<T> {
    pub fn clear(&mut self) {
        self.items.clear();
        self.filled.fill(0);
        self.filled_words = 0;
        self.beyond.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, estimate: u32, item: T) {
        let index = self.items.len() as u32;
        self.items.push((item, index));
        let bucket = estimate as usize;
        let Some([first, last]) = self.buckets.get_mut(bucket) else {
            return self.beyond.push(Reverse((estimate, index)));
        };
        let word = &mut self.filled[bucket / WORD];
        let bit = 1 << (bucket % WORD);
        // Without a branch, which would be taken at random. A lone item follows itself.
        let is_empty = *word & bit == 0;
        self.items[if is_empty { index } else { *last } as usize].1 = index;
        *first = if is_empty { index } else { *first };
        *last = index;
        *word |= bit;
        self.filled_words |= 1 << (bucket / WORD);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let word = self.filled_words.trailing_zeros() as usize;
        let Some(filled) = self.filled.get_mut(word) else {
            return self.beyond.pop().map(|Reverse((_, index))| self.items[index as usize].0);
        };
        let bit = filled.trailing_zeros() as usize;
        let [first, last] = &mut self.buckets[word * WORD + bit];
        let (item, next) = self.items[*first as usize];
        *filled ^= u64::from(first == last) << bit;
        self.filled_words ^= u64::from(*filled == 0) << word;
        *first = next;
        Some(item)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_gives_what_a_binary_heap_would(
            pushes in prop::collection::vec(prop::option::of(prop_oneof![0..4u32, 60..70u32, 4090..4100u32]), 0..80),
        ) {
            let mut ours = OpenList::default();
            ours.push(2, usize::MAX);
            ours.clear();
            let mut heap = BinaryHeap::new();
            for (item, push) in pushes.into_iter().chain([None; 80]).enumerate() {
                match push {
                    Some(estimate) => {
                        ours.push(estimate, item);
                        heap.push(Reverse((estimate, item)));
                    }
                    None => prop_assert_eq!(ours.pop(), heap.pop().map(|Reverse((_, item))| item)),
                }
            }
        }
    }
}
