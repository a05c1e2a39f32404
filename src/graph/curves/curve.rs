//! The shape of a road from one cell to another, where that is more than a step.

use crate::geometry::{Bounds, Segment, Vector, Xy, xy};
use crate::graph::stencil::{ALL_HEADINGS, HEADINGS, Headings, headings_where, step_vector};
use crate::model::{BySeason, Turning};
use crate::terrain::Terrain;

/// The line of a ramp, a hairpin or a fork, relative to its start. The road runs at one grade from
/// the ground at its start to the ground at its end.
#[derive(Debug, Clone)]
pub struct Curve {
    /// The columns east and the rows south from its start to its end.
    pub cells: (i32, i32),
    /// Its vertices, in metres from its start. Both ends are among them.
    pub points: Vec<Xy>,
    pub bounds: Bounds,
    pub length_m: f64,
    /// The heading nearest to that of its first piece, as a set of one. A road may take the curve
    /// if it may go on in that heading.
    pub gate: Headings,
    /// The headings that may follow its last piece within the turning radius.
    pub may_follow: Headings,
    pub is_hairpin: bool,
}

/// Turns columns east and rows south into a vector in metres east and north.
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
        let first = points[1];
        let back = points[points.len() - 2] - points[points.len() - 1];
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

    /// The same line, from its end to its start.
    pub fn reversed(&self, cell_m: f64, turning: Option<Turning>) -> Self {
        let end = self.points[self.points.len() - 1];
        let points = self.points.iter().rev().map(|&point| point - end).collect();
        let (east, south) = self.cells;
        Self::new((-east, -south), points, self.is_hairpin, cell_m, turning)
    }

    /// The effort of the curve when it starts at the centre of a cell. It is `None` if the curve
    /// breaks a limit there or meets water, which only steps may cross.
    pub fn effort_m(&self, start: Xy, terrain: &Terrain) -> Option<BySeason<f64>> {
        let line = Vec::from_iter(self.points.iter().map(|&point| start + point));
        let mut effort_m = BySeason::both(0.0);
        for (piece, lifts_m) in
            Segment::along(&line).zip(terrain.even_lifts(&line, [0.0; 2]).windows(2))
        {
            let survey = terrain.survey_lifted(piece, [lifts_m[0], lifts_m[1]]);
            if !survey.crossings.is_empty() || survey.hindrance(&terrain.rules).is_some() {
                return None;
            }
            effort_m += survey.piece.effort_m;
        }
        (!line.iter().any(|&at| terrain.obstacles.is_in_stream(at))).then_some(effort_m)
    }

    /// The first piece of the curve, as a vector in metres.
    #[inline]
    pub fn leaving(&self) -> Xy {
        self.points[1]
    }

    /// The vertices of the curve when it is laid between the centres of two cells. The first and
    /// the last are exactly those centres.
    pub fn laid(&self, Segment(start, end): Segment) -> impl Iterator<Item = Xy> + Clone {
        self.points[..self.points.len() - 1]
            .iter()
            .map(move |&point| start + point)
            .chain([end])
    }
}
