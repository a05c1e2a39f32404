//! The values by which the harvest is annealed on given roads. `search/timetable` explains the terms.

tuning_group! {
    /// Holds the values of the timetable. Temperatures are shares of what a usual load is worth.
    TimetableTuning {
        /// A long annealing gets this share of the work of a search.
        work_share: f64 = 0.3,
        /// Trying one move counts as this much work.
        work_per_move: f64 = 1500.0,
        /// A long annealing has at most this many passes for each load, which binds only for a small task.
        most_passes_per_load: usize = 30,
        /// A short annealing has this many passes, and so has any other at the least.
        fewest_passes: usize = 40,
        /// The passes under hard limits are this share of those under soft ones.
        hard_share: f64 = 0.1,
        /// There are at least this many of them.
        fewest_hard_passes: usize = 24,
        /// A harvest that knows nothing of the limits starts at this temperature.
        hot: f64 = 0.08,
        /// A harvest that has been planned under them starts at this one.
        warm: f64 = 0.035,
        /// A short annealing, which follows changes to the roads, starts at this one.
        cool: f64 = 0.005,
        /// With few loads every annealing starts at this one, since each is cheap and they should differ.
        heat_of_few: f64 = 0.3,
        /// Every annealing ends at this temperature.
        last_heat: f64 = 0.002,
        /// The firmness of the soft limits rises from the first of these to the second (`limit_prices.rs`).
        firmness: (f64, f64) = (0.01, 0.05),
        /// A pass moves each multiplier by this share of the way to the present price.
        price_step: f64 = 0.3,
        /// Under soft limits a unit costs at most this many times its usual worth.
        highest_soft_price: f64 = 20.0,
        /// Under hard limits its price rises from the first of these multiples to the second.
        hard_prices: (f64, f64) = (0.02, 1e6),
        /// Every move is priced exactly if there are at most this many loads.
        most_exact_loads: usize = 60,
        /// A move is estimated by its haul alone from a road that carries this many times its timber.
        trunk_ratio: f64 = 1.5,
        /// A load may choose between this many loading points.
        most_points: usize = 5,
        /// This share of the moves retime a branch.
        branch_rate: f64 = 0.08,
        /// This share of the moves swap two loads.
        swap_rate: f64 = 0.1,
        /// This share of the times that are tried are those of a neighbour.
        neighbour_share: f64 = 0.5,
        /// At most this many loads give way to one.
        most_rivals: usize = 2,
        /// The load that gives way is the nearest of this many draws.
        rival_draws: usize = 3,
        /// Half the branches that are retimed may have twice this many loads.
        usual_branch: f64 = 3.0,
        /// None has more than this many.
        largest_branch: f64 = 200.0,
        /// Beside a timetable, one look at the moves that seek a road for a load gets this share of a normal search.
        share_for_routes: f64 = 0.02,
        /// So many of those moves are tried between two looks at the work done.
        routes_at_once: usize = 48,
        /// Where loads may wait only for room, a stage with less than this share of a ceiling left counts as full.
        full_within: f64 = 0.1,
    }
}
