//! How the sketch is annealed.
//!
//! A *spacing* is the usual distance between the lots of a level, and a *stake* is what a road of that length
//! costs. A *pass* tries some moves for each lot and at each vertex. The sketch counts its work in lots passed over.

tuning_group! {
    /// The values of the sketch. Temperatures are in stakes.
    SketchTuning {
        /// There is no sketch where more than this share of the headings from the loads are closed, since
        /// straight roads say too little there.
        most_closed: f64 = 0.4,

        /// A normal sketch passes over this many lots for each second of a normal search.
        lots_per_second: f64 = 310e3,
        /// A quick sketch gets this share of the work of a normal one.
        quick_share: f64 = 0.1,
        /// The finest level gets this share of the work, and the others split the rest.
        finest_share: f64 = 0.62,
        /// The main roads are decided on the levels whose number of lots is between these two.
        decisive_lots: (usize, usize) = (150, 600),
        /// Such a level gets this many times the share of another.
        decisive_weight: f64 = 2.5,
        /// A run on groups has this many passes, divided by the root of its lots. Work beyond that goes to more runs.
        passes_by_root: f64 = 4500.0,
        /// The passes that a run on groups wants are between these two.
        coarse_passes: (f64, f64) = (70.0, 400.0),
        /// A run at the finest level has at most this many passes.
        most_passes: usize = 2000,
        /// Any run has at least this many passes, however little work there is.
        fewest_passes: usize = 20,
        /// A level gets at most this many runs.
        most_runs: usize = 96,
        /// The best layouts are crossed if there is work for this many runs.
        runs_to_cross: usize = 6,
        /// This many children are made at a time.
        children: usize = 4,
        /// Healing this many children takes the time of one run.
        crossings_per_run: usize = 3,
        /// A region has about this many lots.
        lots_per_region: usize = 2200,
        /// A lone run of more lots than this has at least two regions, to keep two cores busy.
        lots_to_part: usize = 400,
        /// A region sees the given roads this far beyond it.
        margin_spacings: f32 = 8.0,
        /// Regions are drawn anew after this many passes.
        passes_per_round: usize = 12,

        /// The coarsest level starts at this temperature.
        first_heat: f32 = 0.3,
        /// Every other level starts at this temperature.
        heat: f32 = 0.18,
        /// The healing of a child starts at this temperature.
        healing_heat: f32 = 0.08,
        /// Every run ends at this temperature.
        last_heat: f32 = 0.001,
        /// Places feel only this share of the temperature, or their jitter would drown what the links gain.
        heat_of_placing: f32 = 0.2,

        /// A group holds about this many lots of the next finer level.
        lots_per_group: usize = 4,
        /// Lots are grouped until there are no more than this.
        coarsest_lots: usize = 200,
        /// A lot has this many neighbours.
        near_lots: usize = 8,
        /// A road serves a group within this share of the group's radius of gyration.
        group_range: f32 = 0.35,
        /// A group's timber is fetched to the road at this many times the haul of a spur.
        group_fetching: f64 = 2.0,
        /// This share of a group's variance is added to the square of the distance over which it is fetched.
        group_softening: f32 = 0.6,
        /// A group may be cut down to this many degrees of richness.
        tiers: usize = 4,
        /// A point needs about this share of the road to its nearest neighbours.
        road_share_of_point: f64 = 0.7,
        /// A given road has a vertex every so many spacings.
        given_spacings: f32 = 0.4,
        /// Only some roots are kept if there are more than this, as there are without landings.
        many_roots: usize = 64,
        /// This is the effort of a metre that joins a given road which leads nowhere.
        gap_effort: f64 = 1.5,
        /// The price of passing a stage limit reaches that of the timber within this share of the limit.
        soft_limit_share: f64 = 0.03,

        /// A level's field has at least this many blocks to a spacing.
        blocks_per_spacing: f32 = 5.0,
        /// A field of single cells has no more than this many blocks, of 72 bytes each.
        most_blocks: usize = 4_000_000,
        /// In a coarser block a road saves this share of what the easier half would save.
        choice_of_lane: f32 = 0.7,
        /// A zigzag of ramps is at most this many times as long as its chord.
        zigzag_of_ramps: f32 = 4.0,
        /// Where no road can run, a chord counts this many times its length.
        blocked: f32 = 40.0,

        /// A pass tries to cut a standing lot with this chance.
        adoption_rate: f32 = 0.25,
        /// A pass tries another offer for a single load with this chance.
        retime_rate: f32 = 0.1,
        /// A pass tries another offer for a group with this chance.
        group_retime_rate: f32 = 0.4,
        /// A pass tries another loading place for a lot with this chance.
        reload_rate: f32 = 0.7,
        /// A pass nudges a usual vertex this often.
        nudge_rate: f32 = 1.0,
        /// A pass drags a stretch this often, for each step by which its road is dearer than usual.
        drag_rate: f32 = 0.3,
        /// A pass hangs the branch of a usual vertex elsewhere this often.
        rehang_rate: f32 = 0.7,
        /// A pass adds or takes away a bend at a usual vertex this often.
        bend_rate: f32 = 0.2,
        /// A pass retimes the branch of a vertex this often.
        branch_retime_rate: f32 = 0.15,
        /// This share of the rehangs do not turn the branch round.
        plain_rehang_share: f32 = 0.15,

        /// Weiszfeld's step falls short, so it is made this many times as long.
        overshoot: f32 = 1.3,
        /// That step is taken only for a gain of this share of the temperature.
        worth_relaxing: f32 = 0.1,
        /// The length of a nudge is multiplied by this.
        nudge_scale: f32 = 1.0,
        /// A drag shifts a stretch by at most this share of its length.
        drag_share: f32 = 0.3,
        /// A bend must save this share of a stake.
        worth_of_vertex: f32 = 0.01,
        /// A road is bent only if it is at least this many blocks long.
        bent_blocks: f32 = 3.0,
        /// Vertices that are closer than this may become one.
        merging_spacings: f32 = 0.15,
        /// A rehang turns round fewer vertices than this.
        most_turned: usize = 12,
        /// A branch of more vertices than this is not retimed as a whole.
        largest_branch: usize = 24,
        /// Roads are sorted into square buckets with this side.
        bucket_spacings: f32 = 1.0,
        /// About this many roads at the most are looked at for one spot.
        most_scanned: usize = 24,
        /// A standing lot first looks this far for a road.
        near_spacings: f32 = 0.7,
        /// Heavy timber looks about this much farther than its road would pay for.
        lookout_spacings: f32 = 4.0,
        /// The noise in the choice of a spot is this many temperatures.
        noise_heats: f32 = 2.0,
        /// The cost of this much road is added to that noise.
        noise_spacings: f32 = 0.1,
        /// Moving the vertices after a join may yet save this much road.
        slack_spacings: f32 = 0.12,
        /// It may also save this share of the join's cost.
        slack_share: f32 = 0.12,
    }
}
