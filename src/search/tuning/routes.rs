//! How hard the router tries, and how its guide estimates.

tuning_group! {
    /// The values of the route search. Distances are in cells.
    RouteTuning {
        /// A search that has a cost to beat gives up after this many labels.
        patience: usize = 60_000,
        /// A search that must succeed starts again in more haste after this many labels.
        patience_when_needed: usize = 300_000,
        /// The estimates of a search that must succeed are raised by this factor. Its routes are long, and
        /// are improved later.
        haste: f64 = 1.1,
        /// It starts again with higher estimates at most this many times.
        most_hastes: i32 = 4,
        /// It starts at most this many times in all, also to keep all headings or to avoid a loop.
        most_attempts: usize = 12,
        /// A road is checked this many pieces back for a loop over itself, and in full at the end.
        loop_memory: usize = 40,
        /// The guide divides its window into at most this many boxes a side.
        boxes_per_side: usize = 12,
        /// Such a box has at least this many cells a side.
        box_cells: f32 = 4.0,
        /// The joints that could win are gathered again, into boxes of about this many cells a side.
        sharp_box_cells: f32 = 2.0,
        /// There are at most this many of those boxes a side.
        sharp_boxes_per_side: usize = 16,
        /// A real route seldom costs more than this many times its estimate.
        detour: f32 = 1.5,
        /// A real route also needs about this many cells to turn in.
        turning_cells: f32 = 2.0,
        /// The guide's window starts this far round the origins.
        first_window_cells: f32 = 12.0,
        /// A window that holds some of the tree grows no farther than this.
        widest_window_cells: f32 = 160.0,
        /// The window is scanned again only if it must grow by more than this factor.
        worth_widening: f32 = 1.15,
        /// About this many of the origins stand for all when the window is sized.
        sampled_origins: usize = 8,
        /// One route of winter timber in so many is sought for the season whose roads are dearer.
        second_best_odds: u8 = 4,
        /// That is done only if they are dearer by no more than this factor, on usual ground.
        second_best_within: f64 = 1.5,
    }
}
