//! How work is counted, and how much of it a search gets.
//!
//! Work is counted and never timed, so that a plan does not depend on the machine. Looking at one cell
//! is one unit.

/// This much work takes about a second of one core, on the machine of the manual.
pub const SECOND: f64 = 2e9;

/// How much a search may do.
#[derive(Debug, Clone, Copy)]
pub struct Workload {
    /// The work at which each phase ends, in normal searches. Each phase yields a design.
    pub(in crate::search) phases: &'static [f64],
    /// Smoothing may try each vertex about this many times.
    pub(in crate::search) smoothing_passes: usize,
}

impl Workload {
    /// The search stops at its first good tree.
    pub const QUICK: Self = Self {
        phases: &[0.0],
        smoothing_passes: 1,
    };
    /// A stored plan is only mended.
    pub const NONE: Self = Self {
        phases: &[],
        ..Self::QUICK
    };
    pub const NORMAL: Self = Self {
        phases: &[1.0],
        smoothing_passes: 8,
    };
    /// A normal search comes first, so that the result is never worse than that one's.
    pub const THOROUGH: Self = Self {
        phases: &[1.0, 6.0],
        ..Self::NORMAL
    };

    /// Returns the work of each phase by itself, in normal searches.
    pub(in crate::search) fn shares(self) -> Vec<f64> {
        let starts = std::iter::once(&0.0).chain(self.phases);
        self.phases
            .iter()
            .zip(starts)
            .map(|(end, start)| end - start)
            .collect()
    }
}

tuning_group! {
    /// What each operation counts, and how the work of a normal search grows with the task.
    WorkTuning {
        /// A label of the router counts this much, with all that is done for it.
        per_label: u64 = 200,
        /// A step counts this much. A step is the pricing of one joint.
        per_step: u64 = 40,
        /// Setting up a route search counts as this many labels.
        labels_per_query: u64 = 20,
        /// It counts one label more for so many origins.
        origins_per_label: u64 = 8,
        /// A move that is taken back counts this many steps besides its changes.
        steps_per_undo: u64 = 8,
        /// A schedule of the whole harvest counts this many steps for each joint.
        schedule_steps_per_joint: u64 = 4,
        /// A round of moves counts this much even where it finds nothing to do.
        per_round: u64 = 50_000,
        /// Drawing the bias of a link for a new start counts this much.
        per_link_bias: u64 = 10,
        /// Drawing the bias of so many links for a shake counts as one step.
        shaken_links_per_step: u64 = 8,
        /// A normal search gets a second of work for so many loads.
        loads_per_second: f64 = 400.0,
        /// A part of a stand counts as this share of a load, since it shares its spur with others.
        weight_of_part: f64 = 0.48,
        /// Under felling rules the parts are smaller, and count as this share.
        weight_of_felled_part: f64 = 0.25,
        /// Those rules multiply the least work by this, since there is more to decide.
        felling_factor: f64 = 1.5,
        /// Without them, many stages under a ceiling multiply it by this, for a race between orders of the branches.
        many_full_stages_factor: f64 = 2.25,
        /// With more stages than this, every move takes several times as long.
        few_stages: usize = 4,
        /// The loads then count as this share.
        share_for_many_stages: f64 = 0.6,
        /// A normal search gets at least this many seconds.
        least_seconds: f64 = 4.0,
        /// In mountains it gets at least this many, since routes take longer to find there.
        least_seconds_on_steep: f64 = 5.0,
        /// On mountain cells that are finer than this, it gets up to twice as many again.
        usual_cell_m: f64 = 30.0,
        /// Growing the first tree takes a second for so many loads. Only the progress bar uses this.
        loads_grown_per_second: f64 = 1000.0,
        /// A sketch is polished with this share of a normal search.
        polishing_share: f64 = 0.2,
        /// A stored plan is revised with this share of a normal search.
        revising_share: f64 = 0.065,
        /// The use of roads that are already drawn is settled with this share of a normal search.
        settling_share: f64 = 0.25,
        /// Settling ends after this many rounds in any case.
        settling_rounds: usize = 5,
    }
}
