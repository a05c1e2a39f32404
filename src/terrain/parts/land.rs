//! What may be cut of a stand, in pieces that no river or no-go area divides.

use crate::geometry::{Bounds, BoxIndex, Rings, Segment, SegmentIndex, Shape, Vector, Xy, xy};
use crate::model::{Feature, Role};
use crate::terrain::obstacles::CLEARANCE_M;

/// A large area is held in tiles of at most so many vertices, so that a stand meets only a few of them.
const TILE_VERTICES: usize = 200;
/// Tiles overlap by this much, so that rounding leaves no thread of timber between them.
const OVERLAP_M: f64 = 0.01;
/// A line takes out of the stand a slit this wide each way, which keeps every centre clear of it.
const SLIT_M: f64 = 1.25 * CLEARANCE_M;

/// Why timber stays, in the order in which it is taken out of a stand.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kept {
    /// A stand's volume lies on its land, so this takes none of it.
    Water,
    NoGo,
    NoCut,
}

pub struct Land {
    pub pieces: Vec<Rings>,
    /// Of the stand less its water.
    pub area_m2: f64,
    /// The share of that which may not be cut, and what keeps the most.
    pub kept: Option<(f64, Kept)>,
}

pub struct Exclusions {
    tiles: Vec<(Kept, Rings)>,
    boxes: BoxIndex,
    /// Of rivers and no-go areas.
    lines: SegmentIndex,
}

fn add_tiles(area: Rings, bounds: Bounds, tiles: &mut Vec<Rings>) {
    let area = area.within(bounds.grown(OVERLAP_M));
    if area.vertices().count() <= TILE_VERTICES || bounds.longer_side() < 10.0 {
        return tiles.extend((!area.0.is_empty()).then_some(area));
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
    /// Only what is within the bounds will be asked about.
    pub fn new(features: &[Feature], bounds: Bounds) -> Self {
        let (mut tiles, mut lines) = (Vec::new(), Vec::new());
        for Feature { shape, role } in features {
            let kept = match role {
                Role::River { .. } => Kept::Water,
                Role::NoGo => Kept::NoGo,
                Role::NoCut => Kept::NoCut,
                Role::Bog { .. } | Role::Zone { .. } => continue,
            };
            lines.extend(
                shape
                    .line_segments()
                    .filter(|_| kept != Kept::NoCut)
                    .map(|line| (line, 0)),
            );
            let (area, mut own) = (Rings::of(&shape.polygons), Vec::new());
            let near = area.bounds().intersection(bounds.grown(1.0));
            if !near.is_empty() {
                add_tiles(area, near, &mut own);
            }
            tiles.extend(own.into_iter().map(|tile| (kept, tile)));
        }
        Self {
            boxes: BoxIndex::new(tiles.iter().map(|(_, tile)| tile.bounds())),
            tiles,
            lines: SegmentIndex::new(lines),
        }
    }

    fn near(&self, bounds: Bounds, kept: Kept) -> Rings {
        let mut found: Vec<_> = self
            .boxes
            .within(bounds)
            .filter(|&tile| self.tiles[tile].0 == kept)
            .collect();
        found.sort_unstable();
        Rings(
            found
                .into_iter()
                .flat_map(|tile| self.tiles[tile].1.within(bounds).0)
                .collect(),
        )
    }

    pub fn forbids_cutting_at(&self, at: Xy) -> bool {
        self.near(Bounds::around(at, OVERLAP_M), Kept::NoCut).area() > OVERLAP_M * OVERLAP_M
    }

    pub fn land_of(&self, shape: &Shape) -> Land {
        let bounds = shape.bounds().grown(1.0);
        let mut pieces: Vec<_> = shape.polygons.chunks(1).map(Rings::of).collect();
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
        let [water_m2, no_go_m2, no_cut_m2] =
            [Kept::Water, Kept::NoGo, Kept::NoCut].map(|kept| take_out(self.near(bounds, kept)));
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
        let most = if no_go_m2 > no_cut_m2 {
            Kept::NoGo
        } else {
            Kept::NoCut
        };
        let kept = match is_real(area_m2) {
            true => is_real(no_go_m2 + no_cut_m2).then(|| ((no_go_m2 + no_cut_m2) / area_m2, most)),
            false => Some((1.0, Kept::Water)),
        };
        Land {
            pieces,
            area_m2,
            kept,
        }
    }
}
