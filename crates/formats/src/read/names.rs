//! Finding things by name. Most names are short, and those are looked up as one number.

use rustc_hash::FxHashMap;

/// A name of up to seven bytes, with its length in the eighth.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Short(u64);

impl Short {
    fn of(name: &str) -> Option<Self> {
        let pack = || name.bytes().rfold(0, |packed, byte| packed << 8 | u64::from(byte));
        (name.len() < 8).then(|| Self::from_start(pack(), name.len()))
    }

    /// The first `length` of eight little-endian bytes. There must be fewer than eight.
    #[inline]
    pub(super) fn from_start(eight: u64, length: usize) -> Self {
        Self(eight & ((1 << (8 * length)) - 1) | (length as u64) << 56)
    }

    pub(super) fn spell(self) -> String {
        let bytes = self.0.to_le_bytes();
        String::from_utf8_lossy(&bytes[..usize::from(bytes[7])]).into_owned()
    }
}

pub(super) struct Names<T> {
    pub(super) short: FxHashMap<Short, T>,
    long: FxHashMap<Box<str>, T>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { short: FxHashMap::default(), long: FxHashMap::default() }
    }
}

impl<T: Copy> Names<T> {
    pub(super) fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    pub(super) fn get(&self, name: &str) -> Option<T> {
        Short::of(name).map_or_else(|| self.long.get(name), |it| self.short.get(&it)).copied()
    }

    pub(super) fn insert(&mut self, name: &str, value: T) {
        match Short::of(name) {
            Some(short) => self.short.insert(short, value),
            None => self.long.insert(name.into(), value),
        };
    }
}
