//! How a road gets from one node to the next.

use super::curves::{self, CurveId};
use super::stencil::reverse;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Course {
    /// A listed link, or no road at all.
    Link,
    /// A step of the lattice, by its heading.
    Step(u8),
    Curve(CurveId),
}

impl Course {
    pub fn reversed(self) -> Self {
        match self {
            Self::Link => Self::Link,
            Self::Step(heading) => Self::Step(reverse(heading.into()) as u8),
            Self::Curve(curve) => Self::Curve(curves::reverse(curve)),
        }
    }
}
