//! How the work is spent, and how the first tree is grown.

tuning_group! {
    /// When a task gets one long search or many starts, and how moves are shared among the cores.
    StrategyTuning {
        /// A task on links with at most this many loads gets many starts.
        few_loads_on_links: usize = 300,
        /// A task on terrain with at most this many loads gets many starts, and no sketch.
        few_loads_on_terrain: usize = 40,
        /// One long search ends after this many rounds without gain, for each phase so far.
        idle_rounds: usize = 2,
        /// This many starts run side by side, as one generation.
        starts_per_generation: usize = 8,
        /// Later starts draw on this many of the best designs so far.
        elite_size: usize = 8,
        /// Many starts on links end after this many generations without gain.
        idle_generations_on_links: usize = 8,
        /// On terrain, where a start is far dearer, they end after this many.
        idle_generations_on_terrain: usize = 1,
        /// Each later phase adds this many times that patience.
        patience_per_phase: usize = 3,
        /// The work is shared so that it holds at least this many starts.
        least_starts: f64 = 40.0,
        /// A start on links goes on until it has spent this share of its work, since a round there is so
        /// cheap that one without gain proves little.
        least_share_of_start: f64 = 0.02,
        /// One start in so many has no parents, which keeps the elite varied.
        orphan_odds: u8 = 4,
        /// The factor on a link's cost is drawn from a least value and a range above it. These are the two,
        /// for a link that no parent uses, that one does, and that both do.
        bias_by_parents: [(f32, f32); 3] = [(1.0, 1.0), (0.2, 0.6), (0.1, 0.0)],
        /// The quick moves of so many stretch ends are made between two looks at the work done.
        stretch_ends_at_once: usize = 1024,
        /// So many rebuilds are tried between two looks at the work done.
        rebuilds_at_once: usize = 768,
        /// So many shakes are tried between two looks at the work done.
        shakes_at_once: usize = 96,
        /// So many moves are tried on the same tree. More would clash, and fewer would leave cores waiting.
        moves_per_batch: usize = 192,
        /// A pool has at most this many workers. Each repeats the moves that gain, so more would add little.
        most_workers: usize = 8,
        /// More than two workers must fit in this many nodes together. A node takes 13 bytes in each.
        most_nodes_of_workers: usize = 60_000_000,
    }
}

tuning_group! {
    /// The order in which loads join the first tree, and how their neighbours are found.
    GrowthTuning {
        /// There are this many pioneers for each volume whose haul over a road costs as much as the road.
        pioneer_rate: f64 = 0.4,
        /// There are at most this many pioneers, since each is drawn by a pass over all the loads.
        most_pioneers: f64 = 4000.0,
        /// Each wave has this many times the loads of those before it.
        wave_growth: usize = 4,
        /// The first wave has at most this many loads.
        first_wave: usize = 6,
        /// A later start takes each neighbour for up to this share farther than it is.
        noise: f32 = 0.5,
        /// So many loads are connected between two reports of progress.
        connections_at_once: usize = 512,
        /// A part needs about this share of the road to its nearest neighbour, since a spur serves both its sides.
        road_share_of_part: f64 = 0.5,
        /// One node in so many of a load's access seeds its region. It is prime, so as not to follow a column.
        seed_every: usize = 37,
        /// A load has this many neighbours, where they are found by straight distance.
        near_loads: usize = 6,
        /// In a sweep an existing road counts this share of its length, so that the nearer way wins.
        existing_share: f64 = 0.05,
        /// A sweep advances this many buckets in one tile before it goes on to the next.
        sweep_stride: usize = 24,
        /// A tile of a sweep has this many cells a side, which fits the cache.
        sweep_tile_cells: u32 = 96,
    }
}
