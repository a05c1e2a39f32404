//! How far the moves of the local search reach.

tuning_group! {
    /// The values of the moves on the tree.
    MoveTuning {
        /// Other places to join a loose branch by are sought among a random number of its joints, between these two.
        branch_joints: (usize, usize) = (30, 250),
        /// A branch that is led to a meeting place may be joined by this many of its joints.
        meeting_joints: usize = 8,
        /// A heavy flow looks up to this many cells farther than need be for roads with cheaper haul.
        lookout_cells: f32 = 60.0,
        /// The road from a meeting place looks this many cells farther.
        meeting_lookout_cells: f32 = 10.0,
        /// On terrain, so many nodes are tried as a meeting place for the square of the pieces torn out.
        meeting_places_on_terrain: usize = 2,
        /// At least this many are tried on terrain.
        least_meeting_places_on_terrain: usize = 60,
        /// On links, so many nodes are tried as a meeting place for the square of the pieces torn out.
        meeting_places_on_links: usize = 12,
        /// At least this many are tried on links.
        least_meeting_places_on_links: usize = 300,
        /// At most this many nodes are tried as a meeting place.
        most_meeting_places: usize = 4000,
        /// A loose load that has no road in reach is expected to need a spur of this share of its reach.
        spur_of_companion: f64 = 0.1,
        /// One move may need this many repairs that follow from each other.
        most_repairs: usize = 12,
        /// A branch that finds no road is split at its top, and its parts in turn, this many times.
        most_splits: usize = 4,
        /// A rebuild tears down at most this many stretches.
        rebuilt_stretches: usize = 7,
        /// A shake on links tears down at most this many, since routes are cheap there.
        shaken_stretches_on_links: usize = 12,
        /// A shake may cost this share more than what it tore down, before it is polished.
        shake_slack: f64 = 0.25,
        /// One shake in so many upsets the seasons or the harvest, and not the roads.
        upset_odds: u8 = 3,
        /// An upset forces in at most this many standing loads.
        most_forced_in: usize = 4,
        /// An upset forces out at least this share of a branch's loads.
        least_share_forced_out: f64 = 0.3,
        /// During a shake the factor on a link's cost is drawn from this least value and this range above it.
        shake_bias: (f32, f32) = (0.7, 0.6),
        /// That noise costs a pass over all links, so a table with more than this many goes without.
        most_shaken_links: usize = 50_000,
        /// A branch of more joints than this is not retimed or turned as a whole.
        largest_branch: usize = 400,
        /// At most this many standing loads are connected together.
        largest_adoption: usize = 16,
        /// The poorest of at most this many loads gives way in a full stage.
        rivals: usize = 12,
        /// So many loads are drawn for each of those rivals, since most are of other stages.
        draws_per_rival: usize = 8,
        /// Haul is overestimated by this factor when judging what clearly pays.
        generosity: f64 = 1.5,
        /// A branch that turns to the other season has at most this many stretches routed again.
        most_rerouted: usize = 16,
        /// Routing a stretch again may save this share of its cost.
        saved_by_rerouting: f64 = 0.1,
        /// A m³ that a stage lacks counts these many usual prices of a m³, step by step. The last outweighs all money.
        shortfall_prices: [f64; 7] = [0.1, 0.25, 0.5, 1.0, 3.0, 10.0, 1e6],
        /// The bonus that brings a stage enough summer timber is sought by this many halvings.
        bonus_halvings: usize = 16,
        /// The bonus of each stage is sought this many times over.
        bonus_passes: usize = 3,
        /// Branches that open between this share of the bonus and the whole are all about as good.
        just_below: f64 = 0.95,
    }
}
