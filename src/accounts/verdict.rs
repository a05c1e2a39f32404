//! The verdict on a stand, as the plan reports it.

use crate::model::StageLimit;

/// Whether a stand is cut and, if it is not, for what kind of reason.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StandStatus {
    /// All the stand's loads are cut.
    Cut,
    /// Some of the stand's loads are cut, and some are left.
    PartlyCut,
    /// The timber would not pay for its harvest, its roads and its haul.
    Unprofitable,
    /// No road within the limits can serve the stand.
    Unreachable,
    /// The timber would pay or is required, but the allowable cut has no room for it.
    OverAllowableCut,
    /// The stand has no volume, lies in recent cuts, or is the second copy of one that is drawn twice.
    NoTimber,
    /// The whole stand lies in water, in no-cut areas or in no-go areas.
    Protected,
    /// The stand reaches its least age in no stage of the plan.
    Immature,
    /// The timber would pay or is required, but a neighbour's cut keeps it standing.
    GreenUp,
    /// The timber would pay or is required, but the budget does not stretch to its road.
    OverBudget,
    /// The timber would pay in winter, but no more can be hauled then.
    OverWinterHaul,
    /// The ground is steeper than any machine can work.
    TooSteep,
}

impl StandStatus {
    pub const ALL: [Self; 12] = [
        Self::Cut,
        Self::PartlyCut,
        Self::Unprofitable,
        Self::Unreachable,
        Self::OverAllowableCut,
        Self::NoTimber,
        Self::Protected,
        Self::Immature,
        Self::GreenUp,
        Self::OverBudget,
        Self::OverWinterHaul,
        Self::TooSteep,
    ];

    /// Returns the word for the status in the plan's files.
    pub fn code(self) -> &'static str {
        [
            "cut",
            "partly_cut",
            "unprofitable",
            "unreachable",
            "over_allowable_cut",
            "no_timber",
            "protected",
            "immature",
            "green_up",
            "over_budget",
            "over_winter_haul",
            "too_steep",
        ][self as usize]
    }
}

/// What becomes of one stand, and what its timber is worth.
#[derive(Debug, Clone)]
pub struct StandResult {
    pub status: StandStatus,
    /// Why timber is left, in the project's language.
    pub reason: Option<String>,
    /// The kind of reason, as the id of the report's message for it. It is empty for a stand that is cut
    /// whole or has no timber.
    pub topic: &'static str,
    /// The ceiling that has no room for the timber, if that is the main reason why it is left.
    pub crowded_out_by: Option<StageLimit>,
    /// The first stage, from 0, in which any of the stand is cut.
    pub stage: Option<usize>,
    pub cut_m3: f64,
    /// The timber that may not be cut, because of where it stands.
    pub protected_m3: f64,
    /// The mean haul distance, by volume, of the timber that `margin` covers.
    pub haul_km: Option<f64>,
    /// The undiscounted profit on what is cut, after its share of the roads. For a stand that is left whole
    /// it is an estimate, with a road of its own.
    pub margin: Option<f64>,
    /// The price of a m³ at which `margin` would be 0.
    pub break_even_price: Option<f64>,
}

impl StandResult {
    /// The topic of timber for which the allowable cut has no room.
    pub const CROWDED_OUT: &'static str = "why_crowded_out";
    /// The topic of timber that the plan leaves, though the estimate of its margin is a profit.
    pub const MAY_PAY: &'static str = "why_may_pay";
    /// The topic of timber in water or in a no-cut area.
    pub const NO_CUT: &'static str = "why_no_cut";

    /// Whether this result lets down a planner who required the stand. Timber that the project itself
    /// protects does not.
    pub fn is_missed(&self) -> bool {
        self.status != StandStatus::Cut && self.topic != Self::NO_CUT
    }
}
