//! The map of a lease, in the working CRS.

use std::sync::Arc;

use geo::LineString;

use super::{BySeason, Cut, Fixed, RecentCut, Season};
use crate::error::Place;
use crate::geometry::{Grid, Raster, Segment, Shape, Vector, Xy};
use crate::text::Phrase;

/// Holds everything on the map but the stands.
#[derive(Debug)]
pub struct Ground {
    pub crs: WorkingCrs,
    /// This defines the CRS of the catalogue of coordinates and of the DXF drawing, if it is not the working
    /// one.
    pub output_crs: Option<String>,
    /// Roads are routed on this grid.
    pub grid: Grid,
    pub landings: Vec<Landing>,
    pub roads: Vec<ExistingRoad>,
    /// Gaps in the existing roads up to this wide are closed.
    pub snap_m: f64,
    pub features: Vec<Feature>,
    /// These places lead a road through the gaps between no-go features that the grid is too coarse for.
    pub lanes: Vec<Xy>,
    pub recent_cuts: Vec<RecentCut>,
    /// The heights come from the DEM. Without one, the ground is flat.
    pub heights: Option<Arc<Raster>>,
    /// The cost raster multiplies the effort of a road in each cell.
    pub cost_factors: Option<Arc<Raster>>,
    /// The fixed roads come first, and then the lines of the network that `evaluate` was given.
    pub drawn: Vec<DrawnLine>,
}

/// Holds the CRS in which all the work is done, in a form that threads can share.
#[derive(Debug, Clone)]
pub struct WorkingCrs {
    /// The definition is `None` for local coordinates.
    pub wkt: Option<String>,
    pub label: String,
    /// This tells the user why the CRS was chosen.
    pub reason: Phrase,
}

/// A landing is a place to which timber is delivered.
#[derive(Debug, Clone)]
pub struct Landing {
    pub at: Xy,
    /// The premium is added to the price of each m³ that is delivered there. It may be negative.
    pub premium: f64,
    /// This is true if timber on its road does better to go on to another landing.
    pub is_passed: bool,
    /// Messages name the landing by this file and feature.
    pub place: Place,
}

#[derive(Debug, Clone)]
pub struct ExistingRoad {
    pub line: LineString,
    pub class: u8,
    /// This is true if the project gives the road no class, so that it is only priced as one.
    pub is_class_assumed: bool,
    /// The season is that of the road's class.
    pub season: Season,
    /// This is false for a public road, which others restore and keep up.
    pub restore: bool,
}

/// A feature is a line or an area that bears on new roads, on skidding or on felling.
#[derive(Debug, Clone)]
pub struct Feature {
    pub shape: Shape,
    pub role: Role,
}

/// A role says what a [`Feature`] does. The winter costs of a river are paid for each year of use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    /// A river that is drawn as a line costs `crossing_cost` to cross, and one that is drawn as a polygon
    /// costs `bridge_per_m` for each metre over it. No skid trail crosses a river.
    River {
        crossing_cost: BySeason<f64>,
        bridge_per_m: BySeason<f64>,
    },
    /// A bog multiplies the effort of a road.
    Bog { factor: BySeason<f64> },
    /// A zone is any other area that multiplies the effort.
    Zone { factor: BySeason<f64> },
    /// No new road or skid trail enters it, and its timber stays.
    NoGo,
    /// Its timber stays, but roads and skid trails may cross it.
    NoCut,
}

/// A drawn line is a road that the user gives: a fixed road, a road to evaluate, or a road of a stored plan.
#[derive(Debug, Clone)]
pub struct DrawnLine {
    pub line: LineString,
    /// This is the number of the line's feature in its file.
    pub feature: usize,
    /// This is true if a `status` field, as a plan has it, says that the line is new.
    pub is_marked_new: bool,
    /// A `loading` field, as a plan has it, lists these loads at the start of the line.
    pub loading: Vec<ListedLoad>,
    /// The plan that the line comes from builds it in this stage. Stages count from 0.
    pub stage: Option<usize>,
    /// A road of a plan has a height at each vertex, unless it has been edited.
    pub heights_m: Option<Vec<f64>>,
    pub fixed: Option<Fixed>,
}

/// Holds a load as a stored plan lists it. Stands, parts and stages count from 0.
#[derive(Debug, Clone, Copy)]
pub struct ListedLoad {
    pub stand: usize,
    pub part: usize,
    pub stage: usize,
    pub season: Option<Season>,
}

impl ListedLoad {
    /// Returns its stage and season, with that loading point. A plan that names no season hauls in summer.
    pub fn cut_at<Point>(self, loading_point: Point) -> Cut<Point> {
        Cut {
            loading_point,
            stage: self.stage,
            season: self.season.unwrap_or_default(),
        }
    }
}

impl DrawnLine {
    /// A vertex may be this far from where it was meant, as coordinates that went through GeoJSON are.
    pub const ROUNDING_M: f64 = 0.02;
}

impl Ground {
    /// Makes a map with nothing on it, and without a grid.
    pub fn bare(crs: WorkingCrs, snap_m: f64) -> Self {
        Self {
            crs,
            output_crs: None,
            grid: Grid::NONE,
            landings: Vec::new(),
            roads: Vec::new(),
            snap_m,
            features: Vec::new(),
            lanes: Vec::new(),
            recent_cuts: Vec::new(),
            heights: None,
            cost_factors: None,
            drawn: Vec::new(),
        }
    }

    /// Returns the drawn line of that number, or `None` if it is an existing road. Lines are numbered through
    /// the existing roads, and then through the drawn ones.
    pub fn drawn_line(&self, line: usize) -> Option<&DrawnLine> {
        self.drawn.get(line.checked_sub(self.roads.len())?)
    }

    /// Returns the nearest point of any existing road. Without landings only all-season roads count, since
    /// they are then the destination.
    pub fn nearest_road_point(&self, to: Xy) -> Option<Xy> {
        let has_landings = !self.landings.is_empty();
        self.roads
            .iter()
            .filter(|road| has_landings || road.season == Season::Summer)
            .flat_map(|road| road.line.lines())
            .map(|line| Segment(line.start, line.end).nearest(to))
            .min_by(|a, b| a.distance(to).total_cmp(&b.distance(to)))
    }

    /// Whether the point is within the snapping distance of an existing road.
    pub fn is_on_road(&self, at: Xy) -> bool {
        self.nearest_road_point(at)
            .is_some_and(|point| point.distance(at) <= self.snap_m + 0.01)
    }
}
