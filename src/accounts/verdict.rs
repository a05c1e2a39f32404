//! What becomes of a stand.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StandStatus {
    Cut,
    PartlyCut,
    Unprofitable,
    Unreachable,
    OverAllowableCut,
    NoTimber,
    Protected,
}

impl StandStatus {
    pub const ALL: [Self; 7] = [
        Self::Cut,
        Self::PartlyCut,
        Self::Unprofitable,
        Self::Unreachable,
        Self::OverAllowableCut,
        Self::NoTimber,
        Self::Protected,
    ];

    pub fn code(self) -> &'static str {
        [
            "cut",
            "partly_cut",
            "unprofitable",
            "unreachable",
            "over_allowable_cut",
            "no_timber",
            "protected",
        ][self as usize]
    }
}

#[derive(Debug, Clone)]
pub struct StandResult {
    pub status: StandStatus,
    pub reason: Option<String>,
    /// The kind of reason, as a key of the report's words; empty for a stand that is cut whole.
    pub topic: &'static str,
    /// The first in which any of it is cut.
    pub stage: Option<usize>,
    pub cut_m3: f64,
    pub protected_m3: f64,
    pub haul_km: Option<f64>,
    /// Of what is cut; for a stand that is left, an estimate with a road of its own.
    pub margin: Option<f64>,
    pub break_even_price: Option<f64>,
}

impl StandResult {
    pub const CROWDED_OUT: &'static str = "why_crowded_out";
    pub const NO_CUT: &'static str = "why_no_cut";

    /// Whether it lets down a planner who required the stand. Timber that the project itself protects does not.
    pub fn is_missed(&self) -> bool {
        self.status != StandStatus::Cut && self.topic != Self::NO_CUT
    }
}
