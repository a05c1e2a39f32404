//! How roads are taken off the grid.

tuning_group! {
    /// The values of smoothing.
    SmoothingTuning {
        /// No piece is made shorter than this share of a cell.
        shortest_cells: f64 = 0.3,
        /// A chord is divided into pieces of this share of the longest, which leaves its vertices room to move.
        chord_piece_share: f64 = 0.92,
        /// A chord may leave the ground where the road is steeper than this share of its limit.
        steep_share_of_limit: f64 = 0.7,
        /// A vertex is tried this many cells sideways, pass after pass.
        easing_cells: [f64; 3] = [0.3, 0.15, 0.08],
        /// The place where its pulls balance is sought by this many steps of Weiszfeld's algorithm.
        weiszfeld_steps: usize = 3,
        /// The vertex is also tried this share of the way to that place.
        part_way: f64 = 0.4,
        /// A vertex moves only by more than this.
        least_shift_m: f64 = 0.1,
        /// A vertex moves only for a gain that is worth more than this much road.
        least_gain_m: f64 = 0.02,
        /// A corner is rounded if the cosine of its turn is below this, which is about 20°.
        corner_cosine: f64 = 0.94,
        /// A bend of one radian is worth this many cells of road, so that small savings do not buy wiggles.
        bend_cells: f64 = 0.25,
        /// A pass counts as at least this many tries. A junction moves only a few metres in each, so a small
        /// network needs many more passes.
        least_tries_per_pass: usize = 3000,
    }
}
