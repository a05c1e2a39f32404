//! The places where a network breaks a limit.

use crate::geometry::Xy;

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
}

impl Broken {
    pub const ALL: [Self; 6] = [
        Self::Grade,
        Self::Radius,
        Self::NoGo,
        Self::NoData,
        Self::Disconnected,
        Self::Unused,
    ];

    pub fn code(self) -> &'static str {
        [
            "grade",
            "radius",
            "no_go",
            "nodata",
            "disconnected",
            "unused",
        ][self as usize]
    }
}

/// A place where a drawn network breaks a limit.
#[derive(Debug, Clone)]
pub struct Violation {
    pub kind: Broken,
    pub line: Vec<Xy>,
    /// The feature's number in the drawn layer.
    pub feature: usize,
    /// The worst grade or radius, and its limit.
    pub measure: Option<(f64, f64)>,
}
