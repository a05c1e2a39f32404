//! Things by the square in which they lie, for a quick look at those near a place.

use glam::Vec2;

#[derive(Default)]
pub struct Buckets<T> {
    corner: Vec2,
    per_cell: f32,
    counts: [i32; 2],
    /// Per bucket and one more, where its things start.
    starts: Vec<u32>,
    things: Vec<T>,
}

impl<T: Copy + PartialEq> Buckets<T> {
    /// What lies beyond the bounds counts as at their edge. A thing that comes twice running for a bucket is in it once.
    pub fn new(things: impl Iterator<Item = (Vec2, T)>, [low, high]: [Vec2; 2], side: f32) -> Self {
        let counts = ((high - low) / side)
            .to_array()
            .map(|own| own.max(0.0) as i32 + 1);
        let mut buckets = Self {
            corner: low,
            per_cell: 1.0 / side,
            counts,
            starts: vec![0; (counts[0] * counts[1]) as usize + 1],
            things: Vec::new(),
        };
        let numbered = |(at, thing)| {
            let [col, row] = buckets.bucket(at);
            ((row * counts[0] + col) as usize, thing)
        };
        let mut entries = Vec::from_iter(things.map(numbered));
        entries.dedup();
        entries
            .iter()
            .for_each(|&(bucket, _)| buckets.starts[bucket] += 1);
        (1..buckets.starts.len())
            .for_each(|bucket| buckets.starts[bucket] += buckets.starts[bucket - 1]);
        buckets.things = entries.iter().map(|own| own.1).collect();
        for (bucket, thing) in entries {
            buckets.starts[bucket] -= 1;
            buckets.things[buckets.starts[bucket] as usize] = thing;
        }
        buckets
    }

    #[inline]
    fn bucket(&self, at: Vec2) -> [i32; 2] {
        let at = (at - self.corner) * self.per_cell;
        [0, 1].map(|axis| (at[axis] as i32).max(0).min(self.counts[axis] - 1))
    }

    /// Those of the buckets that touch a box, a row at a time.
    #[inline]
    pub fn within(&self, low: Vec2, high: Vec2) -> impl Iterator<Item = &[T]> + Clone {
        let ([left, top], [right, bottom]) = (self.bucket(low), self.bucket(high));
        let start =
            |col: i32, row: i32| self.starts[(row * self.counts[0] + col) as usize] as usize;
        (top..bottom + 1).map(move |row| &self.things[start(left, row)..start(right + 1, row)])
    }
}
