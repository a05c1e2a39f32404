//! The values by which the sketch is annealed.
//!
//! A *lot* is a load or a group of loads, and a *level* is the lease with lots of one size. A *spacing* is the
//! usual distance between the lots of a level, and a *stake* is what a road of that length costs.
//!
//! A *run* anneals one layout at one level, in *passes*. A pass tries some moves for each lot and at each
//! vertex, and the sketch counts its work in lots passed over. The files of `search/sketch` that are named
//! below explain the other terms.

tuning_group! {
    /// Holds the values of the sketch. Temperatures are in stakes.
    SketchTuning {
        /// There is no sketch where more than this share of the headings from the loads are closed, since
        /// straight roads say too little there.
        most_closed: f64 = 0.4,

        // These share out the work (`race.rs`, `regions.rs`).

        /// A normal sketch passes over this many lots for each second of a normal search.
        lots_per_second: f64 = 310e3,
        /// A quick sketch gets this share of the work of a normal one.
        quick_share: f64 = 0.08,
        /// The finest level gets this share of the work, and the others split the rest.
        finest_share: f64 = 0.62,
        /// The main roads are decided on the levels whose number of lots is between these two.
        decisive_lots: (usize, usize) = (150, 600),
        /// Such a level gets this many times the share of another.
        decisive_weight: f64 = 2.5,
        /// A run on groups has this many passes, divided by the square root of the number of lots. Work beyond that goes to more runs.
        passes_by_root: f64 = 4500.0,
        /// The passes that a run on groups wants are between these two.
        coarse_passes: (f64, f64) = (70.0, 400.0),
        /// A run at the finest level has at most this many passes.
        most_passes: usize = 2000,
        /// With many stages under a ceiling it has only this many. The order in which branches are opened freezes
        /// early in a run, and the coarse levels misjudge it, so the best of several short runs beats a long one.
        most_passes_of_full_stages: usize = 350,
        /// Any run has at least this many passes, however little work there is.
        fewest_passes: usize = 20,
        /// A level gets at most this many runs.
        most_runs: usize = 96,
        /// A region, which one core anneals at a time, has about this many lots.
        lots_per_region: usize = 2200,
        /// A lone run of more lots than this has at least two regions, to keep two cores busy.
        lots_to_part: usize = 400,
        /// A region sees the given roads this many spacings beyond it.
        margin_spacings: f32 = 8.0,
        /// Regions are drawn anew after this many passes.
        passes_per_round: usize = 12,

        // These set the temperatures.

        /// The coarsest level starts at this temperature.
        first_heat: f32 = 0.3,
        /// Every other level starts at this temperature.
        heat: f32 = 0.18,
        /// Every run ends at this temperature.
        last_heat: f32 = 0.001,
        /// Moves that only shift vertices feel this share of the temperature, or their jitter would drown
        /// what the other moves gain.
        heat_of_placing: f32 = 0.2,

        // These shape the lots and the given roads (`lot_maker.rs`, `given.rs`).

        /// A group holds about this many lots of the next finer level.
        lots_per_group: usize = 4,
        /// Lots are grouped until there are no more than this.
        coarsest_lots: usize = 200,
        /// A lot knows this many of its nearest neighbours.
        near_lots: usize = 8,
        /// In grouping, a lot may merge with this many of the nearest of those.
        merging_partners: usize = 4,
        /// The edge of a load's range is found by this many bisections in each heading.
        range_bisections: usize = 7,
        /// A load that is loaded at its centre is fetched over this share of its true mean skidding distance.
        load_softening: f64 = 0.85,
        /// A group's range is the least of its members' ranges, plus this share of its radius of gyration.
        group_range: f32 = 0.35,
        /// A group's timber is fetched to the road at this many times the haul of a spur.
        group_fetching: f64 = 2.0,
        /// This share of a group's variance is added to the square of the distance over which it is fetched.
        group_softening: f32 = 0.6,
        /// A group has this many tiers. The first cuts only its richest loads, and the last cuts them all.
        tiers: usize = 4,
        /// A load that is a point needs about this share of the road to its nearest neighbours.
        road_share_of_point: f64 = 0.7,
        /// About this share of a part's outline is an edge of its cut.
        edge_share: f64 = 0.5,
        /// A given road has a vertex every so many spacings.
        given_spacings: f32 = 0.4,
        /// Roots are thinned out if there are more than this, as there are in a lease without landings.
        many_roots: usize = 64,
        /// A metre of the gap from a given road that leads nowhere has this effort.
        gap_effort: f64 = 1.5,

        // These price the limits of the stages (`limit_prices.rs`).
        /// Under such limits a round has only this many passes, since their prices are adjusted between rounds.
        passes_per_priced_round: usize = 6,
        /// In each run the firmness of the limits rises from the first of these to the second.
        firmness: (f64, f64) = (0.1, 1.0),
        /// The stake of those prices is at least this share of what a usual lot is worth.
        price_share_of_worth: f64 = 0.08,
        /// Under limits, temperatures are in this share of that worth, if that is more than a stake.
        heat_share_of_worth: f64 = 0.08,
        /// The first rounds of a run, this many, leave the multipliers as they are.
        unadjusted_rounds: usize = 1,
        /// A limit that is passed by its whole amount adds this many usual prices to its multiplier in a round.
        /// The first is for timber, and the second for the budget.
        price_drift: (f64, f64) = (0.05, 0.25),
        /// A round moves each multiplier by this share of the way to the present price.
        price_step: f64 = 0.5,
        /// A unit beyond a limit costs at most this many times its usual worth.
        highest_limit_price: f64 = 3.0,

        // These shape the fields, from which straight roads are measured (`field.rs`, `cell_chords.rs`).

        /// A level's field has at least this many blocks to a spacing.
        blocks_per_spacing: f32 = 5.0,
        /// Blocks are single cells only on a grid of at most this many cells. A block takes 72 bytes.
        most_blocks: usize = 4_000_000,
        /// In a coarser block a road saves this share of what keeping to the easier half would save.
        choice_of_lane: f32 = 0.7,
        /// A zigzag of ramps is at most this many times as long as the straight road.
        zigzag_of_ramps: f32 = 4.0,
        /// Where no road can run, a straight road counts this many times its length.
        blocked: f32 = 40.0,

        // These say how often each move is tried (`moves/mod.rs`).

        /// A pass tries to cut a standing lot with this chance.
        adoption_rate: f32 = 0.25,
        /// A pass tries another offer for a single load with this chance.
        retime_rate: f32 = 0.1,
        /// A pass tries another offer for a group with this chance.
        group_retime_rate: f32 = 0.4,
        /// The openings are kept only at the finest level, which then starts at this temperature.
        heat_of_openings: f32 = 0.4,
        /// The search finds room for about this share of the loads whose turn never comes in a simple harvest.
        found_room_share: f64 = 0.5,
        /// Where the openings are kept, a pass tries another offer for a lot this many more times.
        retimings_for_openings: usize = 2,
        /// The lot that gives way in an opening is the nearest of this many draws.
        rival_draws: usize = 3,
        /// A pass tries this many times to cut a standing lot in place of another of its opening.
        replacements: usize = 3,
        /// Under limits, this share of the offers that are tried are like a neighbour's or next to the present one.
        near_offer_share: f32 = 0.6,
        /// A pass tries another loading place for a lot with this chance.
        reload_rate: f32 = 0.7,
        /// A vertex's weight, which multiplies its tries, is the square root of its road's cost in stakes, up to this.
        most_vertex_weight: f32 = 10.0,
        /// A pass nudges a usual vertex this often.
        nudge_rate: f32 = 1.0,
        /// A pass drags a row of vertices this often, for each unit by which the first one's weight exceeds 1.
        drag_rate: f32 = 0.3,
        /// A pass hangs the branch of a usual vertex elsewhere this often.
        rehang_rate: f32 = 0.7,
        /// A pass adds or takes away a bend at a usual vertex this often.
        bend_rate: f32 = 0.2,
        /// A pass retimes the branch of a vertex this often.
        branch_retime_rate: f32 = 0.15,
        /// This share of the rehangs do not turn the branch round.
        plain_rehang_share: f32 = 0.15,

        // These shape the moves (`moves`).

        /// Weiszfeld's step falls short, so it is made this many times as long.
        overshoot: f32 = 1.3,
        /// That step is taken only for a gain of this share of the temperature.
        worth_relaxing: f32 = 0.1,
        /// A nudge reaches this many spacings farther than the vertex's road is long.
        nudge_spacings: f32 = 0.3,
        /// The length of a nudge is multiplied by this.
        nudge_scale: f32 = 1.0,
        /// A drag shifts a row of vertices by at most this share of its length.
        drag_share: f32 = 0.3,
        /// That length counts as at most this many spacings.
        drag_spacings: f32 = 4.0,
        /// A new bend is shifted along each axis by at most this share of its road's length.
        bend_share: f32 = 0.4,
        /// A bend must save this share of a stake.
        worth_of_vertex: f32 = 0.01,
        /// A road is bent only if it is at least this many blocks long.
        bent_blocks: f32 = 3.0,
        /// Vertices that are closer than this many spacings may become one.
        merging_spacings: f32 = 0.15,
        /// A rehang turns round fewer vertices than this.
        most_turned: usize = 12,
        /// A branch of more vertices than this is not retimed as a whole.
        largest_branch: usize = 24,
        /// Leaving a whole branch standing is tried only if it earns less than this many stakes.
        poor_branch_stakes: f32 = 2.0,
        /// A change of timber is estimated by its haul alone from a road that carries this many times as much.
        trunk_ratio: f32 = 10.0,
        /// Roads are sorted into square buckets whose side is this many spacings.
        bucket_spacings: f32 = 1.0,
        /// A search for a place to join looks at no more than about this many roads.
        most_scanned: usize = 24,
        /// A standing lot first looks this many spacings away for a road.
        near_spacings: f32 = 0.7,
        /// Each time that it finds none, it looks this many times as far.
        reach_growth: f32 = 3.0,
        /// Timber whose cost is all haul looks about this many spacings farther than its road would pay for.
        lookout_spacings: f32 = 4.0,
        /// The noise in the choice of a place to join is this many temperatures.
        noise_heats: f32 = 2.0,
        /// The cost of this many spacings of road is added to that noise.
        noise_spacings: f32 = 0.1,
        /// Moving the vertices after a join may yet save this many spacings of road.
        slack_spacings: f32 = 0.12,
        /// It may also save this share of the join's cost.
        slack_share: f32 = 0.12,
    }
}
