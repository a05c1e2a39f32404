//! A spatial index that sorts items into square buckets, for a quick look at those near a place.

use glam::Vec2;

/// Holds the items in one array, bucket after bucket and row after row. It cannot change once it is built.
#[derive(Default)]
pub struct Buckets<T> {
    corner: Vec2,
    buckets_per_cell: f32,
    cols: i32,
    rows: i32,
    /// Holds the index in `items` at which each bucket starts, and last the number of items.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + PartialEq> Buckets<T> {
    /// Sorts the items by their places into buckets of `side` cells. An item beyond the bounds goes to the
    /// nearest bucket. An item that comes twice in a row for the same bucket is stored once.
    pub fn new(items: impl Iterator<Item = (Vec2, T)>, [low, high]: [Vec2; 2], side: f32) -> Self {
        let [cols, rows] = ((high - low) / side)
            .to_array()
            .map(|extent| extent.max(0.0) as i32 + 1);
        let mut buckets = Self {
            corner: low,
            buckets_per_cell: 1.0 / side,
            cols,
            rows,
            starts: vec![0; (cols * rows) as usize + 1],
            items: Vec::new(),
        };
        let with_bucket = |(at, item)| {
            let [col, row] = buckets.bucket_at(at);
            ((row * cols + col) as usize, item)
        };
        let mut entries = Vec::from_iter(items.map(with_bucket));
        entries.dedup();

        // This is a counting sort. Each start begins at its bucket's end, and moves back as the bucket fills.
        for &(bucket, _) in &entries {
            buckets.starts[bucket] += 1;
        }
        for bucket in 1..buckets.starts.len() {
            buckets.starts[bucket] += buckets.starts[bucket - 1];
        }
        buckets.items = entries.iter().map(|&(_, item)| item).collect();
        for (bucket, item) in entries {
            buckets.starts[bucket] -= 1;
            buckets.items[buckets.starts[bucket] as usize] = item;
        }
        buckets
    }

    /// Returns the column and the row of the bucket that is nearest to a place.
    #[inline]
    fn bucket_at(&self, at: Vec2) -> [i32; 2] {
        let at = (at - self.corner) * self.buckets_per_cell;
        [
            (at.x as i32).max(0).min(self.cols - 1),
            (at.y as i32).max(0).min(self.rows - 1),
        ]
    }

    /// Returns the items of the buckets that touch a box, as one slice for each row of buckets.
    #[inline]
    pub fn within(&self, low: Vec2, high: Vec2) -> impl Iterator<Item = &[T]> + Clone {
        let [left, top] = self.bucket_at(low);
        let [right, bottom] = self.bucket_at(high);
        let start = |col: i32, row: i32| self.starts[(row * self.cols + col) as usize] as usize;
        (top..bottom + 1).map(move |row| &self.items[start(left, row)..start(right + 1, row)])
    }
}
