//! Cuts the stands into parts, each of which is one load.

mod cutting;
mod land;
mod scale;
mod slope_classes;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;

use cutting::{Size, cut_up};
use land::Exclusions;
use slope_classes::ClassCutter;

use super::plots;
use super::slopes::slopes_of;
use crate::error::Result;
use crate::geometry::{Bounds, Raster, Rings, Shape};
use crate::model::{FellingMap, Lease, Load, Site, Sizing, Skidding, Spread, Stand};

use crate::text::{Amount, Warning};

pub use land::Kept;

/// A piece of a stand with less area than this may be let go as a sliver, which gets no load.
const SLIVER_M2: f64 = 2000.0;
/// A piece whose mean width is less than this may be let go as a sliver too.
const SLIVER_WIDTH_M: f64 = 5.0;
/// The slivers that are let go cover at most this share of their stand's land.
const LET_GO: f64 = 0.1;
/// The slivers of a required stand cover at most this share of its land.
const LET_GO_OF_REQUIRED: f64 = 0.01;
/// A cut along an edge leaves a thread of less than this share of the piece, which is no part.
const THREAD_SHARE: f64 = 1e-8;
/// Volumes are multiples of this, so that the parts of a stand add up to it exactly.
const GRAIN_M3: f64 = 1.0 / (1 << 24) as f64;

/// A connected piece of a stand, whose timber is skidded to one place.
#[derive(Debug, Clone)]
pub struct Part {
    pub stand: usize,
    /// The area of the part. It is empty for a stand that is drawn as points or lines.
    pub shape: Shape,
    pub volume_m3: f64,
    /// The number of the part's load, or `None` for a sliver that is let go, and for a piece of an immature stand.
    pub load: Option<usize>,
}

/// The stands' timber, as it may be cut. Loads and parts are in the order of their stands.
#[derive(Debug, Clone, Default)]
pub struct Parting {
    pub loads: Vec<Load>,
    /// The parts, slivers among them. A link table has none.
    pub parts: Arc<Vec<Part>>,
    /// For each stand, the m³ that may not be cut and the reason that keeps the most of them. It is
    /// `None` if all may be cut.
    pub kept: Vec<Option<(f64, Kept)>>,
    /// The rules that the parts were cut by. A link table has none.
    pub sizing: Option<Sizing>,
    /// For each stand, the m³ that the inventory lists within recent cuts.
    pub felled_m3: Vec<f64>,
    /// This says how the loads lie to each other. There is none without felling rules.
    pub felling: Option<Arc<FellingMap>>,
}

/// Holds what one stand has been cut into.
#[derive(Default)]
struct StandParts {
    parts: Vec<PartWithLoad>,
    /// This share of its timber may not be cut, mostly for this reason.
    kept: Option<(f64, Kept)>,
    felled_share: f64,
}

/// A part with its load, before the loads are numbered. A sliver has no load.
type PartWithLoad = (Part, Option<Load>);

impl Parting {
    /// Cuts all the stands of a lease into parts. On a link table, each stand with timber is one
    /// load. It fails if there would be too many loads.
    pub fn of_lease(lease: &Lease) -> Result<Self> {
        Self::sized_by(lease, lease.stored_sizing())
    }

    /// Cuts the stands as they were cut for a plan that records no scale of its parts.
    pub fn without_stored_scale(lease: &Lease) -> Result<Self> {
        Self::sized_by(lease, Some(Sizing::new(&lease.skidding, &lease.rates)))
    }

    fn sized_by(lease: &Lease, stored: Option<Sizing>) -> Result<Self> {
        let numbers = 0..lease.stands.len();
        let Some(ground) = lease.ground() else {
            let has_load = |&number: &usize| {
                let stand = &lease.stands[number];
                stand.volume_m3 > 0.0 && !stand.is_immature
            };
            let parting = Self {
                loads: numbers
                    .filter(has_load)
                    .map(|number| lease.load_of_stand(number))
                    .collect(),
                kept: vec![None; lease.stands.len()],
                felled_m3: vec![0.0; lease.stands.len()],
                ..Self::default()
            };
            return Ok(parting.with_felling_map(lease));
        };
        let bounds = lease.stands.iter().map(|stand| stand.shape.bounds());
        let cutter = Cutter {
            lease,
            exclusions: Exclusions::new(ground, bounds.fold(Bounds::EMPTY, Bounds::union)),
            slopes: slopes_for_parts(lease),
            sizing: scale::scaled_sizing(lease, stored)?,
            sizing_volumes_m3: sizing_volumes_m3(lease),
        };
        let by_stand: Vec<_> = numbers
            .into_par_iter()
            .map(|number| cutter.cut(number))
            .collect();
        let mut parting = Self {
            sizing: Some(cutter.sizing),
            ..Self::default()
        };
        for (stand, cut) in lease.stands.iter().zip(&by_stand) {
            parting.kept.push(
                cut.kept
                    .map(|(share, reason)| (share * stand.volume_m3, reason)),
            );
            parting.felled_m3.push(cut.felled_share * stand.volume_m3);
        }
        Ok(parting
            .with_parts(by_stand.into_iter().flat_map(|cut| cut.parts))
            .with_felling_map(lease))
    }

    /// Takes these parts, numbers their loads in the order given, and tells each part the number of its load.
    fn with_parts(&self, parts: impl Iterator<Item = PartWithLoad>) -> Self {
        let mut loads = Vec::new();
        let number = |(part, load): PartWithLoad| {
            let number = load.is_some().then_some(loads.len());
            loads.extend(load);
            Part {
                load: number,
                ..part
            }
        };
        let parts = Arc::new(parts.map(number).collect());
        Self {
            loads,
            parts,
            kept: self.kept.clone(),
            sizing: self.sizing.clone(),
            felled_m3: self.felled_m3.clone(),
            felling: None,
        }
    }

    /// Maps the loads for the felling rules, if the lease has any.
    pub fn with_felling_map(mut self, lease: &Lease) -> Self {
        self.felling = lease
            .felling
            .map(|rules| match &lease.site {
                Site::Links(table) => plots::map_of_links(rules, lease, table, &self.loads),
                Site::Ground(ground) => {
                    let limits_of = |load: &Load| lease.stands[load.stand].opening_limits;
                    let limits = Vec::from_iter(self.loads.iter().map(limits_of));
                    plots::map_of_ground(rules, &self.shapes(), &limits, &ground.recent_cuts)
                }
            })
            .map(Arc::new);
        self
    }

    /// Lists the shape of each load's part. The list is empty for a link table.
    pub fn shapes(&self) -> Vec<&Shape> {
        let with_loads = self.parts.iter().filter(|part| part.load.is_some());
        with_loads.map(|part| &part.shape).collect()
    }

    /// Returns the same timber with some parts cut into about four each: those for whose load's
    /// number `is_coarse` holds. All the loads are numbered afresh, so the result has no felling map yet.
    pub fn refined(&self, lease: &Lease, is_coarse: impl Fn(usize) -> bool + Sync) -> Self {
        let slopes = slopes_for_parts(lease);
        let refine = |part: &Part| match part.load.map(|number| (number, &self.loads[number])) {
            Some((number, load)) if load.spread.is_some() && is_coarse(number) => {
                let piece = Rings::of(&part.shape.polygons);
                let side_m = (piece.area().sqrt() / 2.0).max(load.radius_m() / 2.0);
                let size = Size {
                    side_m,
                    most_m2: f64::INFINITY,
                    least_chip: 0.0,
                    radius_m: load.radius_m(),
                };
                let sizes = vec![Some(size); lease.skidding.machines.len()];
                parts_of(piece, load, &sizes, slopes.as_ref(), &lease.skidding)
            }
            unchanged => vec![(part.clone(), unchanged.map(|(_, load)| load.clone()))],
        };
        let parts: Vec<_> = self.parts.par_iter().flat_map_iter(refine).collect();
        self.with_parts(parts.into_iter())
    }

    /// Warns if the inventory lists more than a trace of timber within recent cuts, since that is not planned.
    pub fn warning_of_felled_timber(&self) -> Option<Warning> {
        let count = self
            .felled_m3
            .iter()
            .filter(|&&volume_m3| volume_m3 >= 1.0)
            .count();
        let volume_m3 = Amount(self.felled_m3.iter().sum(), 0);
        (count > 0).then_some(Warning::TimberInRecentCuts { count, volume_m3 })
    }

    /// The numbers of a stand's loads.
    pub fn loads_of(&self, stand: usize) -> std::ops::Range<usize> {
        let first = |stand: usize| self.loads.partition_point(|load| load.stand < stand);
        first(stand)..first(stand.saturating_add(1))
    }
}

/// Returns the slope of each cell, if the machine of a part depends on it.
fn slopes_for_parts(lease: &Lease) -> Option<Raster> {
    let heights = lease.ground()?.heights.as_deref()?;
    lease
        .skidding
        .has_slope_classes()
        .then(|| slopes_of(heights))
}

/// Cuts a piece that holds the timber of `whole` into parts, which share the timber by their areas.
///
/// `sizes` holds the size of each machine's parts. Without one, a piece is not cut up, and its load counts as a
/// point. Without `slopes`, all the ground counts as flat.
fn parts_of(
    piece: Rings,
    whole: &Load,
    sizes: &[Option<Size>],
    slopes: Option<&Raster>,
    skidding: &Skidding,
) -> Vec<PartWithLoad> {
    let thread_m2 = THREAD_SHARE * piece.area();
    let mut parts = Vec::new();
    match (slopes, sizes[0]) {
        (Some(slopes), _) => ClassCutter {
            slopes,
            skidding,
            sizes,
        }
        .cut_up(piece, &mut parts),
        (None, Some(size)) => {
            let mut flat_parts = Vec::new();
            cut_up(piece, size, &mut flat_parts);
            parts.extend(flat_parts.into_iter().map(|part| (part, 0.0)));
        }
        (None, None) => parts.push((piece, 0.0)),
    }
    parts.retain(|(part, _)| part.area() > thread_m2);
    let m3_per_m2 = whole.volume_m3 / parts.iter().map(|(part, _)| part.area()).sum::<f64>();
    let with_load = |(part, slope_pct): (Rings, f64)| {
        let mut load = whole.clone().on_slope(slope_pct, skidding);
        load.centre = part.centre();
        load.spread = sizes[usize::from(load.machine.number)]
            .is_some_and(Size::is_skidded)
            .then(|| Arc::new(Spread::new(&part, load.centre)));
        load.volume_m3 = m3_per_m2 * part.area();
        (Part::new(whole.stand, part, load.volume_m3), Some(load))
    };
    parts.into_iter().map(with_load).collect()
}

/// Rounds the volumes up to multiples of [`GRAIN_M3`], and takes the excess off the largest, so
/// that they add up to `whole_m3`.
fn round_volumes(parts: &mut [PartWithLoad], whole_m3: f64) {
    let rounded = |volume_m3: f64| (volume_m3 / GRAIN_M3).ceil() * GRAIN_M3;
    let mut volumes_m3: Vec<_> = parts
        .iter()
        .map(|(part, _)| rounded(part.volume_m3))
        .collect();
    let excess_m3 = volumes_m3.iter().sum::<f64>() - whole_m3;
    if let Some(largest) = volumes_m3.iter_mut().max_by(|a, b| a.total_cmp(b))
        && *largest > excess_m3
    {
        *largest -= excess_m3;
    }
    for ((part, load), volume_m3) in parts.iter_mut().zip(volumes_m3) {
        part.volume_m3 = volume_m3;
        if let Some(load) = load {
            load.volume_m3 = volume_m3;
        }
    }
}

impl Part {
    fn new(stand: usize, area: Rings, volume_m3: f64) -> Self {
        let polygons = if area.0.is_empty() {
            Vec::new()
        } else {
            vec![area.into_polygon()]
        };
        Self {
            stand,
            shape: Shape {
                polygons,
                ..Shape::default()
            },
            volume_m3,
            load: None,
        }
    }
}

/// Cuts the stands of one lease into parts.
struct Cutter<'a> {
    lease: &'a Lease,
    exclusions: Exclusions,
    slopes: Option<Raster>,
    sizing: Sizing,
    sizing_volumes_m3: Vec<f64>,
}

/// Lists the volume by which the parts of each stand are sized. Under felling rules, the storeys of one outline
/// take that of the fullest, so that they get the same parts.
fn sizing_volumes_m3(lease: &Lease) -> Vec<f64> {
    let mut volumes_m3 = Vec::from_iter(lease.stands.iter().map(|stand| stand.volume_m3));
    if lease.felling.is_some() {
        let stands = lease.stands.iter().enumerate();
        let storeys = stands.filter_map(|(number, stand)| Some((number, stand.storey_of?)));
        for (storey, first) in storeys.clone() {
            volumes_m3[first] = volumes_m3[first].max(volumes_m3[storey]);
        }
        for (storey, first) in storeys {
            volumes_m3[storey] = volumes_m3[first];
        }
    }
    volumes_m3
}

impl Cutter<'_> {
    fn cut(&self, number: usize) -> StandParts {
        let stand = &self.lease.stands[number];
        let whole = self.lease.load_of_stand(number);
        if stand.volume_m3 <= 0.0 {
            return StandParts::default();
        }
        let mut cut = if stand.shape.area_m2() > 0.0 {
            self.cut_area(stand, &whole)
        } else {
            self.cut_points(&stand.shape, &whole)
        };
        if stand.is_immature {
            for (_, load) in &mut cut.parts {
                *load = None;
            }
        }
        cut
    }

    /// Cuts up a stand that has no area. A stand of points has a load at each, and one of lines has a load at the middle vertex
    /// of each.
    fn cut_points(&self, shape: &Shape, whole: &Load) -> StandParts {
        let middles = shape
            .lines
            .iter()
            .chain(shape.rings())
            .map(|line| line.0[line.0.len() / 2]);
        let mut centres = if shape.points.is_empty() {
            middles.collect()
        } else {
            shape.points.clone()
        };
        let share = 1.0 / centres.len() as f64;
        let kept = centres
            .extract_if(.., |at| self.exclusions.forbids_cutting_at(*at))
            .count();
        let volume_m3 = share * whole.volume_m3;
        let with_load = |centre| {
            let load = Load {
                centre,
                volume_m3,
                ..whole.clone()
            };
            // Nodata gives NaN, which `max` turns into flat ground.
            let slope_pct = self
                .slopes
                .as_ref()
                .map_or(0.0, |slopes| slopes.bilinear(centre).max(0.0));
            (
                Part::new(whole.stand, Rings::default(), volume_m3),
                Some(load.on_slope(slope_pct, &self.lease.skidding)),
            )
        };
        StandParts {
            parts: centres.into_iter().map(with_load).collect(),
            kept: (kept > 0).then_some((kept as f64 * share, Kept::NoCut)),
            felled_share: 0.0,
        }
    }

    /// Cuts up a stand that has an area. An immature one is left in its connected pieces.
    fn cut_area(&self, stand: &Stand, whole: &Load) -> StandParts {
        let land = self.exclusions.land_of(&stand.shape);
        let kept_share = land.kept.map_or(0.0, |(share, _)| share);
        let open_m3 = whole.volume_m3 * (1.0 - kept_share - land.felled_share);
        let mut pieces: Vec<_> = land
            .pieces
            .into_iter()
            .map(|piece| (piece.area(), piece))
            .collect();
        pieces.retain(|(area_m2, _)| *area_m2 > 0.0 && open_m3 > 0.0);
        // The smallest pieces come first, so that they are the first to be let go.
        pieces.sort_by(|(a_m2, _), (b_m2, _)| a_m2.total_cmp(b_m2));
        let m3_per_m2 = open_m3 / pieces.iter().map(|(area_m2, _)| area_m2).sum::<f64>();
        let (sizes, slopes) = if stand.is_immature {
            (vec![None], None)
        } else {
            let sizing_m3_per_m2 = self.sizing_volumes_m3[whole.stand] / land.area_m2;
            let sizes = Size::of_stand(self.lease, stand, sizing_m3_per_m2, &self.sizing);
            (sizes, self.slopes.as_ref())
        };
        let spare_share = if stand.required {
            LET_GO_OF_REQUIRED
        } else {
            LET_GO
        };
        let mut spare_m2 = land.area_m2 * spare_share;
        let parts_of_piece = |(area_m2, piece): (f64, Rings)| {
            let volume_m3 = m3_per_m2 * area_m2;
            let is_slight =
                area_m2 < SLIVER_M2 || 2.0 * area_m2 / piece.perimeter() < SLIVER_WIDTH_M;
            if is_slight && area_m2 <= spare_m2 {
                spare_m2 -= area_m2;
                return vec![(Part::new(whole.stand, piece, volume_m3), None)];
            }
            parts_of(
                piece,
                &Load {
                    volume_m3,
                    ..whole.clone()
                },
                &sizes,
                slopes,
                &self.lease.skidding,
            )
        };
        let mut parts: Vec<_> = pieces.into_iter().flat_map(parts_of_piece).collect();
        round_volumes(&mut parts, open_m3);
        StandParts {
            parts,
            kept: land.kept,
            felled_share: land.felled_share,
        }
    }
}
