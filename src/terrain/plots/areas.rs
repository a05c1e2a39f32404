//! The areas of the plots, indexed by place.

use crate::geometry::{Bounds, BoxIndex, Rings, Segment, Xy};

/// Plots with a crack of less than this between them touch.
pub const CRACK_M: f64 = 0.2;

/// Holds the area and the bounding box of each plot.
pub struct PlotAreas {
    areas: Vec<Rings>,
    areas_m2: Vec<f64>,
    bounds: Vec<Bounds>,
    index: BoxIndex,
}

impl PlotAreas {
    pub fn new(areas: Vec<Rings>) -> Self {
        let bounds = Vec::from_iter(areas.iter().map(Rings::bounds));
        Self {
            index: BoxIndex::new(bounds.iter().copied()),
            areas_m2: areas.iter().map(Rings::area).collect(),
            areas,
            bounds,
        }
    }

    pub fn len(&self) -> usize {
        self.areas.len()
    }

    pub fn area_m2(&self, plot: usize) -> f64 {
        self.areas_m2[plot]
    }

    pub fn bounds(&self, plot: usize) -> Bounds {
        self.bounds[plot]
    }

    /// Lists the sides of a plot. The plot lies to the left of each.
    pub fn sides(&self, plot: usize) -> impl Iterator<Item = Segment> {
        self.areas[plot].sides()
    }

    /// Lists, in order, the plots whose boxes touch the bounds.
    pub fn near(&self, bounds: Bounds) -> Vec<usize> {
        let mut plots = Vec::from_iter(self.index.within(bounds));
        plots.sort_unstable();
        plots
    }

    pub fn holds(&self, plot: usize, at: Xy) -> bool {
        self.bounds[plot].contains(at) && self.areas[plot].holds(at)
    }

    /// Returns the distance from a point to a plot, which is 0 within it.
    pub fn distance_m(&self, plot: usize, at: Xy) -> f64 {
        if self.holds(plot, at) {
            return 0.0;
        }
        let squares_m2 = self.sides(plot).map(|side| side.squared_distance(at));
        squares_m2.fold(f64::INFINITY, f64::min).sqrt()
    }

    /// Lists the plots of higher numbers that touch a plot, or are closer to it than the gap.
    pub fn later_plots_within(&self, plot: usize, gap_m: f64) -> Vec<u32> {
        // Parts that were drawn exactly one gap apart must not be joined by rounding.
        let gap_m = (gap_m - 0.01).max(CRACK_M);
        let near = self.near(self.bounds[plot].grown(gap_m)).into_iter();
        near.filter(|&other| other > plot && self.are_within(plot, other, gap_m))
            .map(|other| other as u32)
            .collect()
    }

    fn are_within(&self, plot: usize, other: usize, gap_m: f64) -> bool {
        let sides_near = |plot: usize, other: usize| {
            let window = self.bounds[other].grown(gap_m);
            let sides = self.sides(plot);
            sides.filter(move |side| side.bounds().overlaps(window))
        };
        let is_inside = |plot: usize, other: usize| {
            let mut corners = self.areas[plot].0.iter().flat_map(|ring| ring.first());
            corners.any(|&corner| self.holds(other, corner))
        };
        let other_sides = Vec::from_iter(sides_near(other, plot));
        sides_near(plot, other).any(|side| other_sides.iter().any(|&near| side.meets(near, gap_m)))
            || is_inside(plot, other)
            || is_inside(other, plot)
    }

    /// Lists the other plots that lie over the centre of a plot, and have at least half its area.
    pub fn covering(&self, plot: usize) -> Vec<u32> {
        let centre = self.areas[plot].centre();
        let covers = |&other: &usize| {
            other != plot
                && 2.0 * self.areas_m2[other] >= self.areas_m2[plot]
                && self.holds(other, centre)
        };
        let near = self.near(Bounds::around(centre, 0.0)).into_iter();
        near.filter(covers).map(|other| other as u32).collect()
    }
}
