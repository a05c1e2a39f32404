//! Finds what may be cut of a stand, in pieces that no river or no-go area divides.

use crate::geometry::{Bounds, BoxIndex, Rings, Segment, SegmentIndex, Shape, Vector, Xy, xy};
use crate::model::{Feature, Ground, Role};
use crate::terrain::obstacles::CLEARANCE_M;

/// A large area is held in tiles of at most so many vertices, so that a stand meets only a few of them.
const TILE_VERTICES: usize = 200;
/// Tiles overlap by this much, so that rounding leaves no thread of timber between them.
const OVERLAP_M: f64 = 0.01;
/// A river line or a no-go line takes out of the stand a slit this wide on each side, which keeps
/// the centre of every part clear of it.
const SLIT_M: f64 = 1.25 * CLEARANCE_M;

/// Why timber may not be cut. The areas are taken out of a stand in this order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kept {
    /// The area is a river polygon. A stand's volume lies on its land, so water takes none of it
    /// unless the whole stand is under water.
    Water,
    /// The area is a recent cut, so the timber that the inventory lists there is gone.
    Felled,
    NoGo,
    NoCut,
}

/// What is left of a stand without the areas that may not be cut.
pub struct Land {
    /// The connected pieces that may be cut.
    pub pieces: Vec<Rings>,
    /// The area of the stand less its water.
    pub area_m2: f64,
    /// The share of `area_m2` that may not be cut, and the reason that keeps the most of it. It is
    /// `None` if all may be cut.
    pub kept: Option<(f64, Kept)>,
    /// This share of `area_m2` lies in recent cuts. It is no part of `kept`.
    pub felled_share: f64,
}

/// A part of an area in which nothing may be cut.
struct ExcludedTile {
    reason: Kept,
    area: Rings,
}

/// The areas in which nothing may be cut, and the lines that divide stands, indexed by place.
pub struct Exclusions {
    tiles: Vec<ExcludedTile>,
    /// The bounding box of each tile.
    boxes: BoxIndex,
    /// The rivers and no-go features that are drawn as lines.
    lines: SegmentIndex,
}

/// Adds the part of an area within the bounds to `tiles`. The bounds are halved until each tile has
/// few vertices, or is very small.
fn add_tiles(area: Rings, bounds: Bounds, tiles: &mut Vec<Rings>) {
    let area = area.within(bounds.grown(OVERLAP_M));
    if area.vertices().count() <= TILE_VERTICES || bounds.longer_side() < 10.0 {
        if !area.0.is_empty() {
            tiles.push(area);
        }
        return;
    }
    let size = bounds.size();
    let half = if size.x > size.y {
        xy(size.x / 2.0, 0.0)
    } else {
        xy(0.0, size.y / 2.0)
    };
    add_tiles(
        area.clone(),
        Bounds {
            max: bounds.max - half,
            ..bounds
        },
        tiles,
    );
    add_tiles(
        area,
        Bounds {
            min: bounds.min + half,
            ..bounds
        },
        tiles,
    );
}

/// The rectangle that reaches [`SLIT_M`] beyond a segment on every side.
fn slit(Segment(from, to): Segment) -> Vec<Xy> {
    let ahead = (to - from) * (SLIT_M / from.distance(to));
    let left = xy(-ahead.y, ahead.x);
    vec![
        from - ahead - left,
        to + ahead - left,
        to + ahead + left,
        from - ahead + left,
    ]
}

impl Exclusions {
    /// Indexes the features and the recent cuts. Only what lies within the bounds may be asked about.
    pub fn new(ground: &Ground, bounds: Bounds) -> Self {
        let mut tiles = Vec::new();
        let mut lines = Vec::new();
        let of_features = ground
            .features
            .iter()
            .filter_map(|Feature { shape, role }| match role {
                Role::River { .. } => Some((shape, Kept::Water)),
                Role::NoGo => Some((shape, Kept::NoGo)),
                Role::NoCut => Some((shape, Kept::NoCut)),
                Role::Bog { .. } | Role::Zone { .. } => None,
            });
        let of_cuts = ground
            .recent_cuts
            .iter()
            .map(|cut| (&cut.shape, Kept::Felled));
        for (shape, reason) in of_features.chain(of_cuts) {
            // Timber may be skidded over a no-cut line, so that divides no stand.
            if reason != Kept::NoCut {
                lines.extend(shape.line_segments().map(|line| (line, 0)));
            }
            let area = Rings::of(&shape.polygons);
            let near = area.bounds().intersection(bounds.grown(1.0));
            if !near.is_empty() {
                let mut tiled = Vec::new();
                add_tiles(area, near, &mut tiled);
                tiles.extend(tiled.into_iter().map(|area| ExcludedTile { reason, area }));
            }
        }
        Self {
            boxes: BoxIndex::new(tiles.iter().map(|tile| tile.area.bounds())),
            tiles,
            lines: SegmentIndex::new(lines),
        }
    }

    /// The area within the bounds that is excluded for this reason.
    fn near(&self, bounds: Bounds, reason: Kept) -> Rings {
        let mut found: Vec<_> = self
            .boxes
            .within(bounds)
            .filter(|&tile| self.tiles[tile].reason == reason)
            .collect();
        found.sort_unstable();
        Rings(
            found
                .into_iter()
                .flat_map(|tile| self.tiles[tile].area.within(bounds).0)
                .collect(),
        )
    }

    /// Whether a point lies in a no-cut area.
    pub fn forbids_cutting_at(&self, at: Xy) -> bool {
        self.near(Bounds::around(at, OVERLAP_M), Kept::NoCut).area() > OVERLAP_M * OVERLAP_M
    }

    /// Takes the excluded areas out of a stand's shape, and splits it along the lines.
    pub fn land_of(&self, shape: &Shape) -> Land {
        let bounds = shape.bounds().grown(1.0);
        let mut pieces: Vec<_> = shape.polygons.chunks(1).map(Rings::of).collect();
        // This returns the area that it took.
        let mut take_out = |other: Rings| {
            let before_m2: f64 = pieces.iter().map(Rings::area).sum();
            if !other.0.is_empty() {
                pieces = pieces
                    .iter()
                    .flat_map(|piece| piece.minus(&other))
                    .collect();
            }
            before_m2 - pieces.iter().map(Rings::area).sum::<f64>()
        };
        let [water_m2, felled_m2, no_go_m2, no_cut_m2] =
            [Kept::Water, Kept::Felled, Kept::NoGo, Kept::NoCut]
                .map(|reason| take_out(self.near(bounds, reason)));
        let slits = Rings(
            self.lines
                .within(bounds)
                .map(|(line, _)| slit(line))
                .collect(),
        );
        take_out(slits.within(bounds));
        let area_m2 = shape.area_m2() - water_m2;
        // Less than this is the rounding of an outline that the stand shares with its neighbour.
        let is_real = |part_m2: f64| part_m2 > 1e-6 * shape.area_m2();
        let main_reason = if no_go_m2 > no_cut_m2 {
            Kept::NoGo
        } else {
            Kept::NoCut
        };
        let kept = if !is_real(area_m2) {
            Some((1.0, Kept::Water))
        } else if is_real(no_go_m2 + no_cut_m2) {
            Some(((no_go_m2 + no_cut_m2) / area_m2, main_reason))
        } else {
            None
        };
        Land {
            pieces,
            area_m2,
            kept,
            felled_share: if is_real(felled_m2) {
                felled_m2 / area_m2
            } else {
                0.0
            },
        }
    }
}
