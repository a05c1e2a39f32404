//! The map of a lease, in the working CRS.

use std::sync::Arc;

use geo::LineString;

use super::{BySeason, Cut, Fixed, Landing, Season, WorkingCrs};
use crate::geometry::{Grid, Raster, Segment, Shape, Vector, Xy};

#[derive(Debug)]
pub struct Ground {
    pub crs: WorkingCrs,
    /// The definition of the system for the catalogue and the drawing, if it is another.
    pub output_crs: Option<String>,
    pub grid: Grid,
    pub landings: Vec<Landing>,
    pub roads: Vec<ExistingRoad>,
    /// Gaps in the existing roads up to this wide are closed.
    pub snap_m: f64,
    pub features: Vec<Feature>,
    pub heights: Option<Arc<Raster>>,
    pub cost_factors: Option<Arc<Raster>>,
    /// The fixed roads, and then the network that `evaluate` was given.
    pub drawn: Vec<DrawnLine>,
}

#[derive(Debug, Clone)]
pub struct ExistingRoad {
    pub line: LineString,
    pub class: u8,
    /// Of that class.
    pub season: Season,
    pub restore: bool,
}

#[derive(Debug, Clone)]
pub struct Feature {
    pub shape: Shape,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    River {
        crossing_cost: BySeason<f64>,
        bridge_per_m: BySeason<f64>,
    },
    Bog {
        factor: BySeason<f64>,
    },
    Zone {
        factor: BySeason<f64>,
    },
    NoGo,
    /// Its timber stays, but roads and skid trails may cross it.
    NoCut,
}

#[derive(Debug, Clone)]
pub struct DrawnLine {
    pub line: LineString,
    /// The feature's number in its file.
    pub feature: usize,
    /// Whether a `status` field, as a plan has it, says that the line is new.
    pub is_marked_new: bool,
    /// What a `loading` field, as a plan has it, says is loaded at its start.
    pub loading: Vec<Listed>,
    /// The stage, from 0, in which that plan builds it.
    pub stage: Option<usize>,
    /// At each vertex, for a road of a plan that has not been edited.
    pub heights_m: Option<Vec<f64>>,
    pub fixed: Option<Fixed>,
}

/// A load as a plan lists it. All numbers are from 0.
#[derive(Debug, Clone, Copy)]
pub struct Listed {
    pub stand: usize,
    pub part: usize,
    pub stage: usize,
    pub season: Option<Season>,
}

impl Listed {
    /// Returns its stage and season, with that loading point. A plan that names no season hauls in summer.
    pub fn cut_at<Place>(self, loading_point: Place) -> Cut<Place> {
        Cut {
            loading_point,
            stage: self.stage,
            season: self.season.unwrap_or_default(),
        }
    }
}

impl DrawnLine {
    /// How far off a vertex may be: coordinates that went through GeoJSON are up to 2 cm off.
    pub const ROUNDING_M: f64 = 0.02;
}

impl Ground {
    /// With nothing on it.
    pub fn bare(crs: WorkingCrs, snap_m: f64) -> Self {
        Self {
            crs,
            output_crs: None,
            grid: Grid::NONE,
            landings: Vec::new(),
            roads: Vec::new(),
            snap_m,
            features: Vec::new(),
            heights: None,
            cost_factors: None,
            drawn: Vec::new(),
        }
    }

    /// Lines are numbered through the existing roads, and then through the drawn ones.
    pub fn drawn_line(&self, line: usize) -> Option<&DrawnLine> {
        self.drawn.get(line.checked_sub(self.roads.len())?)
    }

    /// Without landings only all-season roads count, since they are the destination.
    pub fn nearest_road_point(&self, to: Xy) -> Option<Xy> {
        let lines = self
            .roads
            .iter()
            .filter(|road| !self.landings.is_empty() || road.season == Season::Summer)
            .flat_map(|road| road.line.lines());
        lines
            .map(|line| Segment(line.start, line.end).nearest(to))
            .min_by(|a, b| a.distance(to).total_cmp(&b.distance(to)))
    }

    /// Whether the point is within the snapping distance of an existing road.
    pub fn is_on_road(&self, at: Xy) -> bool {
        self.nearest_road_point(at)
            .is_some_and(|point| point.distance(at) <= self.snap_m + 0.01)
    }
}
