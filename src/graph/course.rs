//! How a road gets from one node to the next.

use super::curves::{self, CurveId};
use super::stencil::reverse;

/// The kind of road between two nodes, which gives its shape.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Course {
    /// A listed link, or no road at all.
    Link,
    /// A step of the lattice, by its heading.
    Step(u8),
    /// A ramp, a hairpin or a fork, by its shape.
    Curve(CurveId),
}

impl Course {
    /// The same road, driven the other way.
    pub fn reversed(self) -> Self {
        match self {
            Self::Link => Self::Link,
            Self::Step(heading) => Self::Step(reverse(heading.into()) as u8),
            Self::Curve(curve) => Self::Curve(curves::reverse(curve)),
        }
    }
}
