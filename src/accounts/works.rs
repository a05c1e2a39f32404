//! The jobs on each road in each stand, for the tables of a forest development plan.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::network::Network;
use super::right_of_way::{RightOfWay, widths_m};
use super::roads::{Road, RoadStatus};
use super::stand_map::StandMap;
use crate::geometry::{Segment, Shape, Xy};
use crate::model::{Class, Lease};
use crate::text::{Warning, first_few};

/// A kind of job on a road, as a forest development plan lists it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    /// A new road is built.
    Build,
    /// An existing road is raised to another class.
    Upgrade,
    /// An existing road is used as it is.
    Keep,
    /// A road is restored for use in a later stage.
    Restore,
    /// A road is kept up, in each year of its use in the stage.
    Upkeep,
}

impl Measure {
    pub const ALL: [Self; 5] = [
        Self::Build,
        Self::Upgrade,
        Self::Keep,
        Self::Restore,
        Self::Upkeep,
    ];

    /// Returns the word for the measure in the plan's files.
    pub fn code(self) -> &'static str {
        ["build", "upgrade", "keep", "restore", "upkeep"][self as usize]
    }

    /// Whether this is the measure with which a road comes into the network. Every road has exactly one
    /// such.
    pub fn is_first(self) -> bool {
        self < Self::Restore
    }
}

/// One measure on the part of a named road that is of one class and lies in one stand.
#[derive(Debug, Clone)]
pub struct Works<'a> {
    /// The name of the road.
    pub name: &'a str,
    /// The class is `None` for an existing road to which the project gives none. Its area is not known then.
    pub class: Option<usize>,
    /// The stand's number, as [`Lease::any_stand`] takes it, or `None` for the ground outside every stand.
    pub stand: Option<usize>,
    /// The further storeys on the stand's ground, whose timber is felled with its own.
    storeys: Vec<usize>,
    pub measure: Measure,
    pub stage: usize,
    pub year: i64,
    /// The length of the centre line, which is 0 where the right of way only grazes the stand.
    pub length_m: f64,
    /// The area of the whole right of way.
    pub area_ha: f64,
    /// The area that must be cleared: the whole right of way for a new road, and the widening for an
    /// upgrade.
    pub felled_ha: f64,
    /// The ground that must be cleared. It is empty on a link table.
    pub felled: Shape,
}

impl Works<'_> {
    /// Yields the number of each stand whose timber is felled, with the hectares on which it is.
    pub fn felled_plots(&self) -> impl Iterator<Item = (usize, f64)> {
        let stands = self.stand.iter().chain(&self.storeys);
        stands.map(|&stand| (stand, self.felled_ha))
    }
}

/// The part of a section of the right of way that lies in one stand.
#[derive(Default)]
struct ClearedPlot {
    /// Each segment that passes through the stand, with its length there.
    lengths_m: Vec<(usize, f64)>,
    /// The area of the right of way, whether it must be cleared or is clear already.
    area_m2: f64,
    /// The area of `felled`. A link table has it too, though it has no shape.
    felled_m2: f64,
    /// The ground that must be cleared.
    felled: Shape,
}

/// Warns if a class that the roads have or had has a default clearing width, since the areas and the
/// felling in the tables rest on those widths.
pub fn warning_of_default_widths(roads: &[Road], classes: &[Class]) -> Option<Warning> {
    let is_used = |class: usize| {
        roads
            .iter()
            .filter(|road| road.stated_class().is_some())
            .any(|road| road.class == class || road.piece.existing == Some(class as u8))
    };
    let defaulted = classes
        .iter()
        .enumerate()
        .filter(|(number, class)| class.has_default_width && is_used(*number));
    let widths: Vec<_> = defaulted
        .map(|(_, class)| {
            format!(
                "class.{}.clearing_width_m = {}",
                class.name, class.clearing_width_m
            )
        })
        .collect();
    if widths.is_empty() {
        return None;
    }
    Some(Warning::DefaultWidths {
        widths: widths.join("; "),
    })
}

/// Warns of the stands that `where` has left out, and through which a road is built or upgraded. The filter
/// may have been meant to protect them.
pub fn warnings_of_left_out(roads: &[Road], network: &Network, lease: &Lease) -> Vec<Warning> {
    let left_out = &lease.left_out;
    if left_out.stands.is_empty() {
        return Vec::new();
    }
    let map = StandMap::with_left_out(lease);
    let cleared = roads
        .iter()
        .filter(|road| road.status() != RoadStatus::Existing);
    let crossed: BTreeSet<_> = cleared
        .flat_map(|road| map.lengths_m(&Vec::from_iter(network.line(&road.vertices))))
        .filter_map(|(stand, _)| stand?.checked_sub(lease.stands.len()))
        .collect();
    let (unread, read): (Vec<_>, Vec<_>) = crossed
        .into_iter()
        .partition(|stand| left_out.unread.binary_search(stand).is_ok());
    let few = |stands: &[usize]| {
        first_few(
            stands
                .iter()
                .map(|&stand| left_out.stands[stand].id_with_quarter()),
        )
    };
    let mut warnings = Vec::new();
    if !read.is_empty() {
        warnings.push(Warning::ClearingInLeftOut {
            count: read.len(),
            few: few(&read),
        });
    }
    if !unread.is_empty() {
        warnings.push(Warning::ClearingInUnread {
            count: unread.len(),
            few: few(&unread),
        });
    }
    warnings
}

/// Lists the further storeys of each stand that has any.
fn storeys_of(lease: &Lease) -> BTreeMap<usize, Vec<usize>> {
    let mut storeys = BTreeMap::<_, Vec<_>>::new();
    for (first, stands) in [
        (0, &lease.stands),
        (lease.stands.len(), &lease.left_out.stands),
    ] {
        for (stand, number) in stands.iter().zip(first..) {
            if let Some(ground) = stand.storey_of {
                storeys.entry(first + ground).or_default().push(number);
            }
        }
    }
    storeys
}

/// Yields each measure on a road with its stage. The measure that brings the road into the network comes
/// first.
fn measures(road: &Road) -> impl Iterator<Item = (Measure, usize)> {
    let first = match road.status() {
        RoadStatus::New => Measure::Build,
        RoadStatus::Upgraded => Measure::Upgrade,
        RoadStatus::Existing => Measure::Keep,
    };
    let restorations = road.restored_in().map(|stage| (Measure::Restore, stage));
    let is_kept_up = |&stage: &usize| road.charges.upkeep > 0.0 && road.flows_m3[stage] > 0.0;
    let upkeep = (0..road.flows_m3.len())
        .filter(is_kept_up)
        .map(|stage| (Measure::Upkeep, stage));
    std::iter::once((first, road.first_stage()))
        .chain(restorations)
        .chain(upkeep)
}

/// Lays the right of way over the stands, to find the works of each section.
struct WorksSurvey<'a> {
    right_of_way: &'a RightOfWay<'a>,
    roads: &'a [Road],
    network: &'a Network,
    lease: &'a Lease,
    map: StandMap<'a>,
    storeys: BTreeMap<usize, Vec<usize>>,
}

impl<'a> WorksSurvey<'a> {
    fn line(&self, segment: usize) -> Vec<Xy> {
        self.network.line(&self.roads[segment].vertices).collect()
    }

    /// Divides a section of the right of way among the stands. `None` stands for the ground outside them all.
    fn plots(&self, section_number: usize) -> BTreeMap<Option<usize>, ClearedPlot> {
        let section = &self.right_of_way.sections[section_number];
        let is_on_map = self.lease.ground().is_some();
        let mut plots = BTreeMap::<_, ClearedPlot>::new();
        for &segment in &section.segments {
            let lengths_m = if is_on_map && !self.map.is_empty() {
                self.map.lengths_m(&self.line(segment))
            } else {
                BTreeMap::from([(None, self.roads[segment].piece.length_m)])
            };
            for (stand, length_m) in lengths_m {
                let plot = plots.entry(stand).or_default();
                plot.lengths_m.push((segment, length_m));
            }
        }
        if !is_on_map {
            // A link table has no shapes, so an area is a length times a width.
            let [old_m, new_m] = widths_m(section.first(), &self.lease.rates.classes);
            let length_m = section.sum(|road| road.piece.length_m);
            let plot = plots.entry(None).or_default();
            plot.area_m2 = length_m * new_m;
            plot.felled_m2 = length_m * (new_m - old_m);
        }
        for (ground, is_felled) in self.right_of_way.ground_of(section_number) {
            for (stand, polygons) in self.map.divide(ground) {
                let shape = Shape::area(polygons);
                let plot = plots.entry(stand).or_default();
                if plot.lengths_m.is_empty() {
                    // The strip grazes a stand that the centre line misses. The nearest segment dates the work.
                    let segment = self.nearest(&section.segments, shape.bounds().centre());
                    plot.lengths_m.push((segment, 0.0));
                }
                plot.area_m2 += shape.area_m2();
                if is_felled {
                    plot.felled_m2 = shape.area_m2();
                    plot.felled = shape;
                }
            }
        }
        plots
    }

    /// Returns the one of `segments` that passes nearest to a point.
    fn nearest(&self, segments: &[usize], to: Xy) -> usize {
        let distance_m = |segment: usize| {
            Segment::along(&self.line(segment))
                .map(|piece| piece.distance(to))
                .fold(f64::INFINITY, f64::min)
        };
        segments
            .iter()
            .map(|&segment| (distance_m(segment), segment))
            .min_by(|(a_m, _), (b_m, _)| a_m.total_cmp(b_m))
            .map_or(segments[0], |(_, segment)| segment)
    }

    /// Lists the works of one section. A measure that applies to only some of a plot's segments gets their
    /// share of its area, by length.
    fn works(&self, section: usize) -> Vec<Works<'a>> {
        let name = self.right_of_way.sections[section].name;
        let mut works = Vec::new();
        for (stand, mut plot) in self.plots(section) {
            let whole_m: f64 = plot.lengths_m.iter().map(|&(_, length_m)| length_m).sum();
            let storeys = stand.and_then(|stand| self.storeys.get(&stand));
            let mut rows = BTreeMap::new();
            for &(segment, length_m) in &plot.lengths_m {
                let road = &self.roads[segment];
                let share = if whole_m > 0.0 {
                    length_m / whole_m
                } else {
                    1.0
                };
                for (measure, stage) in measures(road) {
                    let year = road.years[stage];
                    let row = rows.entry((measure, stage, year)).or_insert_with(|| Works {
                        name,
                        class: road.stated_class(),
                        stand,
                        storeys: storeys.cloned().unwrap_or_default(),
                        measure,
                        stage,
                        year,
                        length_m: 0.0,
                        area_ha: 0.0,
                        felled_ha: f64::from(measure.is_first()) * plot.felled_m2 / 1e4,
                        // `measures` yields a road's first measure first, so that one takes the shape.
                        felled: std::mem::take(&mut plot.felled),
                    });
                    row.length_m += length_m;
                    if row.class.is_some() {
                        row.area_ha += plot.area_m2 / 1e4 * share;
                    }
                }
            }
            works.extend(rows.into_values());
        }
        works
    }
}

/// Lists the works of a plan, in the order of year, measure, road and stand.
pub fn works<'a>(
    right_of_way: &'a RightOfWay,
    roads: &'a [Road],
    network: &'a Network,
    lease: &'a Lease,
) -> Vec<Works<'a>> {
    let survey = WorksSurvey {
        right_of_way,
        roads,
        network,
        lease,
        map: StandMap::with_left_out(lease),
        storeys: storeys_of(lease),
    };
    let sections = Vec::from_iter(0..right_of_way.sections.len());
    let works_of_road = |sections: &[usize]| {
        let mut rows = Vec::from_iter(sections.iter().flat_map(|&section| survey.works(section)));
        let job = |row: &Works| {
            (
                row.stage,
                row.year,
                row.measure,
                row.class,
                row.stand.unwrap_or(usize::MAX),
            )
        };
        rows.sort_by_key(job);
        // Sections that were built in different years may be restored in one.
        rows.dedup_by(|later, row| {
            let is_same = job(later) == job(row) && !row.measure.is_first();
            if is_same {
                row.length_m += later.length_m;
                row.area_ha += later.area_ha;
            }
            is_same
        });
        rows
    };
    let name = |section: usize| right_of_way.sections[section].name;
    let mut works: Vec<_> = sections
        .par_chunk_by(|&a, &b| name(a) == name(b))
        .flat_map_iter(works_of_road)
        .collect();
    works.sort_by_cached_key(|row| (row.stage, row.year, row.measure));
    works
}
