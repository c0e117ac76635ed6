use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

use lru::LruCache;

/// The values that were used last, up to a total weight.
pub(crate) struct Cache<K, V> {
    capacity: usize,
    weigh: fn(&V) -> usize,
    /// With their weight.
    entries: Mutex<(LruCache<K, V>, usize)>,
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub(crate) fn new(capacity: usize, weigh: fn(&V) -> usize) -> Self {
        Self { capacity, weigh, entries: Mutex::new((LruCache::unbounded(), 0)) }
    }

    fn entries(&self) -> MutexGuard<'_, (LruCache<K, V>, usize)> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get(&self, key: &K) -> Option<V> {
        self.entries().0.get(key).cloned()
    }

    pub(crate) fn insert(&self, key: K, value: V) {
        let (values, weight) = &mut *self.entries();
        *weight += (self.weigh)(&value);
        *weight -= values.put(key, value).map_or(0, |old| (self.weigh)(&old));
        while *weight > self.capacity
            && let Some((_, oldest)) = values.pop_lru()
        {
            *weight -= (self.weigh)(&oldest);
        }
    }

    /// Two threads that miss at once both make the value, which is better than holding up the rest.
    pub(crate) fn get_or_make<E>(
        &self,
        key: K,
        make: impl FnOnce() -> Result<V, E>,
    ) -> Result<V, E> {
        match self.get(&key) {
            Some(value) => Ok(value),
            None => make().inspect(|value| self.insert(key, value.clone())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_used_longest_ago_makes_room() {
        let cache = Cache::new(10, |weight: &usize| *weight);
        [('a', 4), ('b', 4), ('b', 5)]
            .into_iter()
            .for_each(|(key, weight)| cache.insert(key, weight));
        assert_eq!(cache.get(&'a'), Some(4));
        cache.insert('c', 6);
        assert_eq!(['a', 'b', 'c'].map(|key| cache.get(&key)), [Some(4), None, Some(6)]);
    }
}
