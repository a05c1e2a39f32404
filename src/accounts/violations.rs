//! The places where a network breaks a limit.

use crate::geometry::{Segment, Xy};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Broken {
    Grade,
    Radius,
    NoGo,
    NoData,
    /// A line that joins nothing that leads to a landing.
    Disconnected,
    /// A line that is joined, but that no timber uses.
    Unused,
    /// A skid trail that is too long, or crosses a river or a no-go area.
    Skidding,
    /// A load that is cut before its stage, out of its season, or in a stage that is over the allowable cut.
    Timing,
    /// A cutting or a fill.
    Depth,
    SideSlope,
}

impl Broken {
    pub const ALL: [Self; 10] = [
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
    ];

    /// Whether it is a line without timber, which breaks no limit.
    pub fn is_idle(self) -> bool {
        matches!(self, Self::Disconnected | Self::Unused)
    }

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
        ][self as usize]
    }
}

/// A place where a plan breaks a limit.
#[derive(Debug, Clone)]
pub struct Violation {
    pub kind: Broken,
    pub line: Vec<Xy>,
    /// The feature's number in the drawn layer, or else the road's id; for a load, its stand's row.
    pub feature: usize,
    /// The worst value, and its limit.
    pub measure: Option<(f64, f64)>,
}

impl Violation {
    pub fn length_m(&self) -> f64 {
        Segment::along(&self.line).map(Segment::length).sum()
    }
}
