//! The places where a network breaks a limit.

use crate::geometry::{Segment, Xy};

/// The kind of a violation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Broken {
    /// A road that is too steep.
    Grade,
    /// A bend that is too tight.
    Radius,
    /// A road in a no-go area.
    NoGo,
    /// A road on ground for which there are no data.
    NoData,
    /// A line that joins nothing that leads to a landing.
    Disconnected,
    /// A line that is joined, but that no timber uses.
    Unused,
    /// A skid trail that is too long, or crosses a river or a no-go area.
    Skidding,
    /// A load that is cut before its stage or out of its season.
    Timing,
    /// A cutting that is too deep, or a fill that is too high.
    Depth,
    /// A road across a slope that is too steep.
    SideSlope,
    /// Roads that meet at too sharp an angle.
    Junction,
    /// New roads that cross without a junction.
    Crossing,
    /// An opening that is too large or too wide.
    Opening,
    /// A load in a stage that is over the allowable cut.
    AllowableCut,
    /// A winter load in a stage that hauls too much in winter.
    WinterHaul,
    /// A road that is built in a stage that is over the budget.
    Budget,
    /// A load that its machine cannot work, or cannot bring to its loading point over that relief. Also a
    /// loading point on a bridge or in a hairpin.
    Machine,
    /// New roads whose cuttings and fills have no room side by side.
    Crowding,
}

impl Broken {
    pub const ALL: [Self; 18] = [
        Self::Grade,
        Self::Radius,
        Self::NoGo,
        Self::NoData,
        Self::Disconnected,
        Self::Unused,
        Self::Skidding,
        Self::Timing,
        Self::Depth,
        Self::SideSlope,
        Self::Junction,
        Self::Crossing,
        Self::Opening,
        Self::AllowableCut,
        Self::WinterHaul,
        Self::Budget,
        Self::Machine,
        Self::Crowding,
    ];

    /// Whether this kind marks a line without timber, which is reported though it breaks no limit.
    pub fn is_idle(self) -> bool {
        matches!(self, Self::Disconnected | Self::Unused)
    }

    /// Returns the id of the label that describes the kind. It is the kind's code, unless a field has that name.
    pub fn label_id(self) -> &'static str {
        match self {
            Self::Machine => "machine_fault",
            _ => self.code(),
        }
    }

    /// Returns the word for the kind in the plan's files.
    pub fn code(self) -> &'static str {
        [
            "grade",
            "radius",
            "no_go",
            "nodata",
            "disconnected",
            "unused",
            "skidding",
            "timing",
            "depth",
            "side_slope",
            "junction",
            "crossing",
            "opening",
            "allowable_cut",
            "winter_haul",
            "budget",
            "machine",
            "crowding",
        ][self as usize]
    }
}

/// A place where a plan breaks a limit.
#[derive(Debug, Clone)]
pub struct Violation {
    pub kind: Broken,
    /// The stretch of road at fault or, for a load, its skid trail.
    pub line: Vec<Xy>,
    /// The number by which the user finds the place: that of the feature in the drawn layer, or else the
    /// road's id. For a load it is the row of its stand.
    pub feature: usize,
    /// The worst value and its limit, for a limit that is a number.
    pub measure: Option<(f64, f64)>,
}

impl Violation {
    pub fn length_m(&self) -> f64 {
        Segment::along(&self.line).map(Segment::length).sum()
    }
}
