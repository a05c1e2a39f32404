//! The shape of a road from one cell to another that is more than a step.

use crate::geometry::{Bounds, Segment, Vector, Xy, xy};
use crate::graph::stencil::{ALL_HEADINGS, HEADINGS, Headings, headings_where, step_vector};
use crate::model::{BySeason, Turning};
use crate::terrain::Terrain;

/// It runs at one grade from the ground at its start to the ground at its end.
#[derive(Debug, Clone)]
pub struct Curve {
    /// Columns east and rows south to its end.
    pub cells: (i32, i32),
    /// From its start, in metres, with both ends.
    pub points: Vec<Xy>,
    pub bounds: Bounds,
    pub length_m: f64,
    /// The heading nearest to that of its first piece, as a set.
    pub gate: Headings,
    /// The headings that may follow it.
    pub may_follow: Headings,
    pub is_hairpin: bool,
}

pub fn vector_of((east, south): (i32, i32), cell_m: f64) -> Xy {
    xy(east.into(), (-south).into()) * cell_m
}

impl Curve {
    pub fn new(
        cells: (i32, i32),
        points: Vec<Xy>,
        is_hairpin: bool,
        cell_m: f64,
        turning: Option<Turning>,
    ) -> Self {
        let (first, back) = (
            points[1],
            points[points.len() - 2] - points[points.len() - 1],
        );
        let likeness =
            |heading: usize| step_vector(heading).dot(first) / step_vector(heading).length();
        let nearest = (0..HEADINGS).max_by(|&a, &b| likeness(a).total_cmp(&likeness(b)));
        let may_follow = |turning: Turning| {
            headings_where(|next| turning.allows_bend(back, step_vector(next) * cell_m))
        };
        Self {
            cells,
            bounds: Bounds::of(points.iter().copied()),
            length_m: Segment::along(&points).map(Segment::length).sum(),
            gate: 1 << nearest.unwrap_or(0),
            may_follow: turning.map_or(ALL_HEADINGS, may_follow),
            is_hairpin,
            points,
        }
    }

    pub fn reversed(&self, cell_m: f64, turning: Option<Turning>) -> Self {
        let end = self.points[self.points.len() - 1];
        let points = self.points.iter().rev().map(|&point| point - end).collect();
        Self::new(
            (-self.cells.0, -self.cells.1),
            points,
            self.is_hairpin,
            cell_m,
            turning,
        )
    }

    /// From the centre of a cell; `None` if it breaks a limit there or meets water, which only steps cross.
    pub fn effort_m(&self, start: Xy, terrain: &Terrain) -> Option<BySeason<f64>> {
        let line = Vec::from_iter(self.points.iter().map(|&point| start + point));
        let mut effort_m = BySeason::both(0.0);
        for (piece, lifts_m) in
            Segment::along(&line).zip(terrain.even_lifts(&line, [0.0; 2]).windows(2))
        {
            let survey = terrain.survey_lifted(piece, [lifts_m[0], lifts_m[1]]);
            (survey.crossings.is_empty() && survey.hindrance(&terrain.rules).is_none())
                .then_some(())?;
            effort_m += survey.piece.effort_m;
        }
        (!line.iter().any(|&at| terrain.obstacles.is_in_stream(at))).then_some(effort_m)
    }

    /// Its first piece, from the start.
    #[inline]
    pub fn leaving(&self) -> Xy {
        self.points[1]
    }

    /// Its vertices between the centres of two cells, which it meets exactly.
    pub fn laid(&self, Segment(start, end): Segment) -> impl Iterator<Item = Xy> + Clone {
        self.points[..self.points.len() - 1]
            .iter()
            .map(move |&point| start + point)
            .chain([end])
    }
}
