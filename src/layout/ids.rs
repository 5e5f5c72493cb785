//! Typed indices, and vectors that can only be indexed by the matching type.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

pub trait Id: Copy {
    fn from_index(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares an [`Id`]. It has no arithmetic, and ids sort in the order in which they were made.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $crate::layout::ids::Id for $name {
            #[inline(always)]
            fn from_index(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(super) use id_type;

/// A vector with one value for each id.
#[derive(Clone)]
pub struct IdVec<K, V> {
    values: Vec<V>,
    key: PhantomData<K>,
}

impl<K: Id, V> IdVec<K, V> {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn push(&mut self, value: V) -> K {
        self.values.push(value);
        K::from_index(self.values.len() - 1)
    }

    pub fn clear(&mut self) {
        self.values.clear();
    }

    pub fn get(&self, id: K) -> Option<&V> {
        self.values.get(id.index())
    }

    pub fn ids(&self) -> impl Iterator<Item = K> + use<K, V> {
        (0..self.values.len()).map(K::from_index)
    }

    pub fn values(&self) -> std::slice::Iter<'_, V> {
        self.values.iter()
    }

    pub fn swap(&mut self, a: K, b: K) {
        self.values.swap(a.index(), b.index());
    }
}

impl<K: Id, V: Clone + Default> IdVec<K, V> {
    pub fn with_defaults(len: usize) -> Self {
        Self { values: vec![V::default(); len], key: PhantomData }
    }

    pub fn resize(&mut self, len: usize, filler: V) {
        self.values.resize(len, filler);
    }

    /// The value for `id`. If the vector is too short, it first grows with default values.
    #[inline]
    pub fn entry(&mut self, id: K) -> &mut V {
        if self.values.len() <= id.index() {
            self.values.resize(id.index() + 1, V::default());
        }
        &mut self[id]
    }
}

impl<K, V> Default for IdVec<K, V> {
    fn default() -> Self {
        Self { values: Vec::new(), key: PhantomData }
    }
}

impl<K: Id, V> Index<K> for IdVec<K, V> {
    type Output = V;

    #[inline(always)]
    fn index(&self, id: K) -> &V {
        &self.values[id.index()]
    }
}

impl<K: Id, V> IndexMut<K> for IdVec<K, V> {
    #[inline(always)]
    fn index_mut(&mut self, id: K) -> &mut V {
        &mut self.values[id.index()]
    }
}
