//! The open list of a search, as a bucket queue (Dial's), which has far fewer branches than a heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::select_unpredictable;

/// Estimates below this get a bucket each, which covers nearly all of them. Higher ones go in a heap.
const BUCKETS: usize = 1 << 12;
const WORD: usize = u64::BITS as usize;

/// The index of a sentinel item, which is the first and the last item of every empty bucket. Setting the
/// sentinel's link is harmless, so `push` needs no branch for an empty bucket, which would be hard to
/// predict.
const NONE: u32 = 0;

/// A queue that pops the item with the least estimate. Items with equal estimates come out in the order
/// pushed.
pub struct OpenList<T> {
    /// Every item that was pushed, each with the index of the next item in its bucket.
    items: Vec<(T, u32)>,
    /// For each estimate, the indices of the first and the last item in its bucket.
    buckets: Box<[[u32; 2]; BUCKETS]>,
    /// `filled` has a bit for each bucket that has items, and `filled_words` has a bit for each non-zero word
    /// of `filled`.
    filled: [u64; BUCKETS / WORD],
    filled_words: u64,
    beyond: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<T: Default> Default for OpenList<T> {
    fn default() -> Self {
        Self {
            items: vec![(T::default(), NONE)],
            buckets: Box::new([[NONE; 2]; BUCKETS]),
            filled: [0; BUCKETS / WORD],
            filled_words: 0,
            beyond: BinaryHeap::new(),
        }
    }
}

impl<T: Copy> OpenList<T> {
    pub fn clear(&mut self) {
        for (filled, buckets) in self.filled.iter_mut().zip(self.buckets.chunks_mut(WORD)) {
            if std::mem::take(filled) != 0 {
                buckets.fill([NONE; 2]);
            }
        }
        self.filled_words = 0;
        self.items.truncate(1);
        self.beyond.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, estimate: u32, item: T) {
        let index = self.items.len() as u32;
        self.items.push((item, NONE));
        let bucket = estimate as usize;
        let Some([first, last]) = self.buckets.get_mut(bucket) else {
            return self.beyond.push(Reverse((estimate, index)));
        };
        self.items[*last as usize].1 = index;
        *first = select_unpredictable(*first == NONE, index, *first);
        *last = index;
        self.filled[bucket / WORD] |= 1 << (bucket % WORD);
        self.filled_words |= 1 << (bucket / WORD);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let words = self.filled_words;
        if words == 0 {
            return self.beyond.pop().map(|Reverse((_, index))| self.items[index as usize].0);
        }
        let word = lowest_bit(words);
        let bits = self.filled[word];
        let [first, last] = &mut self.buckets[word * WORD + lowest_bit(bits)];
        let (item, next) = self.items[*first as usize];
        let is_emptied = first == last;
        *first = next;
        *last = select_unpredictable(is_emptied, NONE, *last);
        self.filled[word] = without_lowest_bit_if(is_emptied, bits);
        self.filled_words = without_lowest_bit_if(self.filled[word] == 0, words);
        Some(item)
    }
}

#[inline(always)]
fn lowest_bit(bits: u64) -> usize {
    bits.trailing_zeros() as usize % WORD
}

#[inline(always)]
fn without_lowest_bit_if(condition: bool, bits: u64) -> u64 {
    bits & (bits - u64::from(condition))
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
