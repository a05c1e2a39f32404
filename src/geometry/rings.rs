//! An area as bare rings, for cutting it up.
//!
//! Several functions take an `axis`, which is a unit vector. The *level* of a point is its dot
//! product with the axis: how far it lies in that direction.

use geo::{ConvexHull, LineString, Polygon, Winding};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::float::slice::FloatSlice;
use i_overlay::mesh::stroke::offset::StrokeOffset;
use i_overlay::mesh::style::{LineJoin, StrokeStyle};

use super::{Bounds, Segment, Vector, Xy, xy};

/// An area as rings of vertices, in which the first vertex is not repeated. Outlines run
/// anticlockwise and holes clockwise. Where outlines overlap, the overlays count the area once, but
/// [`Self::area`] counts each.
#[derive(Debug, Clone, Default)]
pub struct Rings(pub Vec<Vec<Xy>>);

/// The rectangle of least area around an area, at any angle.
#[derive(Debug, Clone, Copy)]
pub struct EnclosingRectangle {
    /// The unit vector along its longer side.
    pub along: Xy,
    pub length: f64,
    pub width: f64,
}

impl EnclosingRectangle {
    /// The unit vector along its shorter side, to the left of `along`.
    pub fn across(self) -> Xy {
        xy(-self.along.y, self.along.x)
    }
}

impl Rings {
    /// The rings of the polygons, whichever way they wind.
    pub fn of(polygons: &[Polygon]) -> Self {
        let open = |ring: &LineString, is_outline: bool| {
            let mut vertices = ring.0[1..].to_vec();
            if ring.is_ccw() != is_outline {
                vertices.reverse();
            }
            vertices
        };
        let of_polygon = |polygon: &Polygon| {
            let holes = polygon.interiors().iter().map(|hole| open(hole, false));
            Vec::from_iter([open(polygon.exterior(), true)].into_iter().chain(holes))
        };
        Self(polygons.iter().flat_map(of_polygon).collect())
    }

    /// A strip along the lines, cut square at their ends and mitred at their bends.
    pub fn strip(lines: Vec<Vec<Xy>>, width: f64) -> Self {
        /// The point of a corner that is sharper than this many radians is cut off.
        const SHARPEST: f64 = 1.4;
        let style = StrokeStyle::new(width).line_join(LineJoin::Miter(SHARPEST));
        Self::together(Self::pieces(Self(lines).contours().stroke(style, false)))
    }

    /// All the rings of several areas, which are not merged.
    pub fn together(areas: impl IntoIterator<Item = Self>) -> Self {
        Self(areas.into_iter().flat_map(|area| area.0).collect())
    }

    /// Makes a polygon of an area that is in one piece, and whose outline is its first ring.
    pub fn into_polygon(self) -> Polygon {
        let mut rings = self.0.into_iter().map(LineString);
        Polygon::new(
            rings.next().unwrap_or(LineString(Vec::new())),
            rings.collect(),
        )
    }

    pub fn vertices(&self) -> impl Iterator<Item = Xy> + Clone {
        self.0.iter().flatten().copied()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices())
    }

    /// The least and the greatest level of the area along an axis.
    pub fn extent(&self, axis: Xy) -> [f64; 2] {
        let levels = self.vertices().map(|at| at.dot(axis));
        levels.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], level| {
            [low.min(level), high.max(level)]
        })
    }

    fn edges(&self) -> impl Iterator<Item = (Xy, Xy)> {
        self.0.iter().flat_map(|ring| {
            ring.iter()
                .copied()
                .zip(ring.iter().copied().cycle().skip(1))
        })
    }

    /// The sides of all the rings. The area lies to the left of each.
    pub fn sides(&self) -> impl Iterator<Item = Segment> {
        self.0.iter().flat_map(|ring| {
            let closing = ring.last().zip(ring.first());
            Segment::along(ring).chain(closing.map(|(&last, &first)| Segment(last, first)))
        })
    }

    /// Whether a point lies in the area, by the even-odd rule. One on the outline may count either way.
    pub fn holds(&self, at: Xy) -> bool {
        let is_to_the_east = |Segment(a, b): &Segment| {
            (a.y > at.y) != (b.y > at.y) && at.x < a.x + (b.x - a.x) * (at.y - a.y) / (b.y - a.y)
        };
        self.sides().filter(is_to_the_east).count() % 2 == 1
    }

    pub fn area(&self) -> f64 {
        self.area_and_centroid().0
    }

    /// The area and its centroid, by the shoelace formula. The centroid is not finite if the area
    /// is 0.
    pub fn area_and_centroid(&self) -> (f64, Xy) {
        // Far from the origin the products would lose their digits.
        let origin = self.vertices().next().unwrap_or_default();
        let mut twice_area = 0.0;
        let mut moment = Xy::zero();
        self.edges().for_each(|(a, b)| {
            let (a, b) = (a - origin, b - origin);
            twice_area += a.cross(b);
            moment = moment + (a + b) * a.cross(b);
        });
        (twice_area / 2.0, origin + moment / (3.0 * twice_area))
    }

    pub fn perimeter(&self) -> f64 {
        self.edges().map(|(a, b)| a.distance(b)).sum()
    }

    /// The convex hull.
    pub fn hull(&self) -> Polygon {
        LineString::from_iter(self.vertices()).convex_hull()
    }

    /// The rectangle of least area around the rings. It has a side along the convex hull, so each
    /// edge of the hull is tried.
    ///
    /// `geo` finds it with the system's `hypot`, whose last digit differs on Windows, and that is
    /// enough to lead the search to another plan.
    pub fn enclosing_rectangle(&self) -> EnclosingRectangle {
        let origin = self.vertices().next().unwrap_or_default();
        let hull = LineString::from_iter(self.vertices().map(|at| at - origin)).convex_hull();
        let corners = &hull.exterior().0;
        let side = |axis: Xy| {
            let (least, most) = corners
                .iter()
                .map(|at| at.dot(axis))
                .fold((f64::MAX, f64::MIN), |(least, most), level| {
                    (least.min(level), most.max(level))
                });
            axis * (most - least)
        };
        let area = |[a, b]: &[Xy; 2]| a.cross(*b).abs();
        let sides = Segment::along(corners)
            .filter(|edge| edge.length() > 0.0)
            .map(|edge| (edge.1 - edge.0) / edge.length())
            .map(|along| [side(xy(-along.y, along.x)), side(along)])
            .min_by(|a, b| area(a).total_cmp(&area(b)))
            .unwrap_or([xy(1.0, 0.0), xy(0.0, 0.0)]);
        let [longer, shorter] = if sides[0].length() >= sides[1].length() {
            sides
        } else {
            [sides[1], sides[0]]
        };
        EnclosingRectangle {
            along: longer / longer.length(),
            length: longer.length(),
            width: shorter.length(),
        }
    }

    /// The part of the area whose level along an axis is at most `limit`, by Sutherland–Hodgman
    /// clipping. It leaves edges of no width along the cut, which change no area, and takes a
    /// fraction of the time of a true intersection.
    pub fn below(&self, axis: Xy, limit: f64) -> Self {
        let clip = |ring: &Vec<Xy>| {
            let mut kept = Vec::with_capacity(ring.len() + 2);
            for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let (over_a, over_b) = (a.dot(axis) - limit, b.dot(axis) - limit);
                if over_a <= 0.0 {
                    kept.push(a);
                }
                if (over_a <= 0.0) != (over_b <= 0.0) {
                    kept.push(a + (b - a) * (over_a / (over_a - over_b)));
                }
            }
            kept
        };
        Self(
            self.0
                .iter()
                .map(clip)
                .filter(|ring| ring.len() > 2)
                .collect(),
        )
    }

    /// The part of the area between two levels along an axis, clipped as by [`Self::below`].
    pub fn between(&self, axis: Xy, low: f64, high: f64) -> Self {
        self.below(axis, high).below(-axis, -low)
    }

    /// The part of the area within the bounds, clipped as by [`Self::below`].
    pub fn within(&self, Bounds { min, max }: Bounds) -> Self {
        self.between(xy(1.0, 0.0), min.x, max.x)
            .between(xy(0.0, 1.0), min.y, max.y)
    }

    /// The level along an axis below which this share of the area lies, found by bisection.
    pub fn level_of_share(&self, axis: Xy, share: f64) -> f64 {
        const HALVINGS: usize = 24;
        let [mut low, mut high] = self.extent(axis);
        let wanted = self.area() * share;
        for _ in 0..HALVINGS {
            let middle = (low + high) / 2.0;
            if self.below(axis, middle).area() < wanted {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    }

    /// The stretches in which the line across an axis at this level is inside the area, in order
    /// along that line.
    pub fn chords(&self, axis: Xy, level: f64) -> Vec<Segment> {
        let crossing = |(a, b): (Xy, Xy)| {
            let (over_a, over_b) = (a.dot(axis) - level, b.dot(axis) - level);
            ((over_a > 0.0) != (over_b > 0.0)).then(|| a + (b - a) * (over_a / (over_a - over_b)))
        };
        let mut passes: Vec<_> = self.edges().filter_map(crossing).collect();
        passes.sort_by(|a, b| a.cross(axis).total_cmp(&b.cross(axis)));
        let chords = passes.chunks_exact(2).map(|ends| Segment(ends[0], ends[1]));
        chords.filter(|chord| chord.length() > 1e-6).collect()
    }

    /// A point inside the area: the centroid or, where that falls outside, the middle of a wide
    /// chord from west to east near it.
    pub fn centre(&self) -> Xy {
        /// Chords are tried at about this many northings, at most.
        const TRIED_LEVELS: usize = 24;
        /// A chord gains no merit by being longer than this, and loses half of its merit at half
        /// this distance from the centroid.
        const WIDE_M: f64 = 100.0;
        let (_, centroid) = self.area_and_centroid();
        let north = xy(0.0, 1.0);
        let holds = |chord: &Segment| chord.0.x < centroid.x && centroid.x < chord.1.x;
        if self.chords(north, centroid.y).iter().any(holds) {
            return centroid;
        }
        let mut levels: Vec<_> = self.vertices().map(|vertex| vertex.y).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let between = levels
            .windows(2)
            .step_by(levels.len() / TRIED_LEVELS + 1)
            .map(|pair| (pair[0] + pair[1]) / 2.0);
        let chords = between
            .chain([centroid.y])
            .flat_map(|level| self.chords(north, level));
        let merit = |chord: &Segment| {
            chord.length().min(WIDE_M) / (WIDE_M / 2.0 + chord.at(0.5).distance(centroid))
        };
        let best = chords.max_by(|a, b| merit(a).total_cmp(&merit(b)));
        best.map(|chord| chord.at(0.5))
            .or(self.vertices().next())
            .unwrap_or_default()
    }

    /// The connected pieces that are left without the other area.
    pub fn minus(&self, other: &Self) -> Vec<Self> {
        let rule = OverlayRule::Difference;
        Self::pieces(
            self.contours()
                .overlay(&other.contours(), rule, FillRule::NonZero),
        )
    }

    /// The connected pieces within the other area, and those outside it. Each is a valid polygon.
    pub fn split(&self, other: &Self) -> [Vec<Self>; 2] {
        let subject = self.contours();
        let clip = other.contours();
        let options = OverlayOptions::ogc();
        let mut overlay =
            FloatOverlay::with_subj_and_clip_custom(&subject, &clip, options, Default::default());
        let Some(graph) = overlay.build_graph_view(FillRule::NonZero) else {
            return Default::default();
        };
        let buffer = &mut Default::default();
        [OverlayRule::Intersect, OverlayRule::Difference]
            .map(|rule| Self::pieces(graph.extract_shapes(rule, buffer)))
    }

    /// Merges the rings where they overlap, and returns the connected pieces. Each is a valid
    /// polygon.
    pub fn merged(&self) -> Vec<Self> {
        let mut overlay = FloatOverlay::with_subj_custom(
            &self.contours(),
            OverlayOptions::ogc(),
            Default::default(),
        );
        Self::pieces(overlay.overlay(OverlayRule::Subject, FillRule::NonZero))
    }

    /// The connected pieces after cuts along the chords.
    pub fn sliced(&self, chords: &[Segment]) -> Vec<Self> {
        /// A cut goes this far beyond each end of its chord, so that rounding leaves no thread
        /// there.
        const OVERSHOOT_M: f64 = 1e-3;
        let longer = |chord: &Segment| {
            let more = OVERSHOOT_M / chord.length();
            vec![chord.at(-more).into(), chord.at(1.0 + more).into()]
        };
        let lines: Vec<Vec<[f64; 2]>> = chords.iter().map(longer).collect();
        Self::pieces(self.contours().slice_by(&lines, FillRule::NonZero))
    }

    /// The rings in the form that `i_overlay` takes.
    fn contours(&self) -> Vec<Vec<[f64; 2]>> {
        self.0
            .iter()
            .map(|ring| ring.iter().map(|&at| at.into()).collect())
            .collect()
    }

    /// One area for each of the shapes that `i_overlay` returns.
    fn pieces(shapes: Vec<Vec<Vec<[f64; 2]>>>) -> Vec<Self> {
        let ring = |contour: Vec<[f64; 2]>| contour.into_iter().map(Xy::from).collect();
        shapes
            .into_iter()
            .map(|shape| Self(shape.into_iter().map(ring).collect()))
            .collect()
    }
}
