//! Digests, which stand for content within one comparison. They are never stored.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

pub fn digest_of(content: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(content)
}
