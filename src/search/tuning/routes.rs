//! Sets how hard the router tries, and how its guide estimates.
//!
//! A *label* is a tentative cost at a node. The *guide* gives A* its estimates: it scans a *window* round
//! the origins of a route for joints of the tree, and gathers them into boxes. See `route/guide.rs`.

tuning_group! {
    /// Holds the values of the route search. Distances are in cells.
    RouteTuning {
        /// A search that has a cost to beat gives up after this many labels.
        patience: usize = 60_000,
        /// A search that must succeed starts again with higher estimates after this many labels.
        patience_when_needed: usize = 300_000,
        /// A search that must succeed takes the ground to be harder by this factor in its estimates, which
        /// makes it faster and less exact. Its routes are long, and are improved later. When it runs out
        /// of patience for the nth time, its estimates are raised by the nth power of this factor.
        haste: f64 = 1.1,
        /// A search starts again with higher estimates at most this many times.
        most_hastes: i32 = 4,
        /// A search that must succeed runs at most this many times. That includes the runs that keep all
        /// headings, and those that avoid a loop or a place without room.
        most_attempts: usize = 12,
        /// During a search, a road is checked this many pieces back for a loop over itself. The finished
        /// route is checked in full.
        loop_memory: usize = 40,
        /// The guide divides its window into at most this many boxes a side.
        boxes_per_side: usize = 12,
        /// A box of the window has at least this many cells a side.
        box_cells: f32 = 4.0,
        /// The joints that could win are gathered again, into smaller boxes of about this many cells a side.
        sharp_box_cells: f32 = 2.0,
        /// There are at most this many of the smaller boxes a side.
        sharp_boxes_per_side: usize = 16,
        /// A real route seldom costs more than this many times its estimate.
        detour: f32 = 1.5,
        /// A real route also needs about this many cells to turn in.
        turning_cells: f32 = 2.0,
        /// The first window reaches at most this far from the origins, besides a margin.
        first_window_cells: f32 = 12.0,
        /// A window that holds some of the tree grows no farther than this, unless it was empty for long.
        widest_window_cells: f32 = 160.0,
        /// A window that holds none of the tree grows by at most this factor at a time.
        empty_window_growth: f32 = 2.0,
        /// Later windows may reach this many times as far as an empty one, even beyond `widest_window_cells`.
        empty_window_widest: f32 = 3.0,
        /// The window is scanned again only if it must grow by more than this factor.
        worth_widening: f32 = 1.15,
        /// About this many of the origins stand for all when the likely cost of a route is worked out.
        sampled_origins: usize = 8,
    }
}
