//! What is done with a load that is not left standing.

use super::Season;

/// Where a load is put on a truck, and when. `Place` is whatever its holder knows places by: a node of a
/// graph, a vertex of a network, or a point on the map.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cut<Place> {
    pub loading_point: Place,
    /// Stages count from 0.
    pub stage: usize,
    pub season: Season,
}

impl<Place> Cut<Place> {
    /// Returns the same stage and season, with the loading point known by another name.
    pub fn at<Other>(self, loading_point: Other) -> Cut<Other> {
        Cut {
            loading_point,
            stage: self.stage,
            season: self.season,
        }
    }
}
