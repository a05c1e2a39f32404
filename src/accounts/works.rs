//! The jobs on each road in each stand, for the tables of a forest development plan.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::network::Network;
use super::right_of_way::{RightOfWay, widths_m};
use super::roads::{Road, RoadStatus};
use super::stand_map::StandMap;
use crate::geometry::{Segment, Shape, Xy};
use crate::model::{Class, Lease};
use crate::text::Warning;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    Build,
    Upgrade,
    /// An existing road that is used as it is.
    Keep,
    Restore,
    /// For each year of use in the stage.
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

    pub fn code(self) -> &'static str {
        ["build", "upgrade", "keep", "restore", "upkeep"][self as usize]
    }

    /// Whether it is the one with which a road comes into the network. Every road has one such.
    pub fn is_first(self) -> bool {
        self < Self::Restore
    }
}

/// One measure on the part of a named road, in one class, that lies in one stand.
#[derive(Debug, Clone)]
pub struct Works<'a> {
    pub name: &'a str,
    pub class: usize,
    /// `None` outside every stand.
    pub stand: Option<usize>,
    pub measure: Measure,
    pub stage: usize,
    pub year: i64,
    /// Of the centre line, so 0 where the right of way only grazes the stand.
    pub length_m: f64,
    /// The whole right of way.
    pub area_ha: f64,
    /// What must be cleared for it: all of it for a new road, the widening for an upgrade.
    pub felled_ha: f64,
    /// That ground; empty on a link table.
    pub felled: Shape,
}

/// What a section has in one stand.
#[derive(Default)]
struct Plot {
    /// Each segment there, with its length.
    lengths_m: Vec<(usize, f64)>,
    area_m2: f64,
    felled_m2: f64,
    felled: Shape,
}

/// The areas and the felling of the tables rest on the widths of the classes that the roads have or had.
pub fn warning_of_default_widths(roads: &[Road], classes: &[Class]) -> Option<Warning> {
    let is_used = |class: usize| {
        roads
            .iter()
            .any(|road| road.class == class || road.piece.existing == Some(class as u8))
    };
    let guessed = classes
        .iter()
        .enumerate()
        .filter(|(number, class)| class.has_default_width && is_used(*number));
    let widths: Vec<_> = guessed
        .map(|(_, class)| {
            format!(
                "class.{}.clearing_width_m = {}",
                class.name, class.clearing_width_m
            )
        })
        .collect();
    (!widths.is_empty()).then(|| Warning::DefaultWidths {
        widths: widths.join("; "),
    })
}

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

struct Survey<'a> {
    right_of_way: &'a RightOfWay<'a>,
    roads: &'a [Road],
    network: &'a Network,
    lease: &'a Lease,
    map: StandMap<'a>,
}

impl<'a> Survey<'a> {
    fn line(&self, segment: usize) -> Vec<Xy> {
        self.network.line(&self.roads[segment].vertices).collect()
    }

    fn plots(&self, section: usize) -> BTreeMap<Option<usize>, Plot> {
        let (own, mut plots) = (
            &self.right_of_way.sections[section],
            BTreeMap::<_, Plot>::new(),
        );
        let is_on_map = self.lease.ground().is_some();
        for &segment in &own.segments {
            let lengths_m = match is_on_map && !self.map.is_empty() {
                true => self.map.lengths_m(&self.line(segment)),
                false => BTreeMap::from([(None, self.roads[segment].piece.length_m)]),
            };
            for (stand, length_m) in lengths_m {
                plots
                    .entry(stand)
                    .or_default()
                    .lengths_m
                    .push((segment, length_m));
            }
        }
        if !is_on_map {
            let ([old_m, new_m], length_m) = (
                widths_m(own.first(), &self.lease.rates.classes),
                own.sum(|road| road.piece.length_m),
            );
            let plot = plots.entry(None).or_default();
            (plot.area_m2, plot.felled_m2) = (length_m * new_m, length_m * (new_m - old_m));
        }
        for (ground, is_felled) in self.right_of_way.ground_of(section) {
            for (stand, polygons) in self.map.divide(ground) {
                let (plot, shape) = (plots.entry(stand).or_default(), Shape::area(polygons));
                if plot.lengths_m.is_empty() {
                    plot.lengths_m
                        .push((self.nearest(&own.segments, shape.bounds().centre()), 0.0));
                }
                plot.area_m2 += shape.area_m2();
                if is_felled {
                    (plot.felled_m2, plot.felled) = (shape.area_m2(), shape);
                }
            }
        }
        plots
    }

    fn nearest(&self, segments: &[usize], to: Xy) -> usize {
        let distance_m = |segment: usize| {
            Segment::along(&self.line(segment))
                .map(|piece| piece.distance(to))
                .fold(f64::INFINITY, f64::min)
        };
        let ranked = segments
            .iter()
            .map(|&segment| (distance_m(segment), segment));
        ranked
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(segments[0], |own| own.1)
    }

    /// A measure on some of a plot's segments has their share of its area.
    fn works(&self, section: usize) -> Vec<Works<'a>> {
        let (own, mut all) = (&self.right_of_way.sections[section], Vec::new());
        for (stand, mut plot) in self.plots(section) {
            let whole_m: f64 = plot.lengths_m.iter().map(|own| own.1).sum();
            let mut rows = BTreeMap::new();
            for &(segment, length_m) in &plot.lengths_m {
                let road = &self.roads[segment];
                for (measure, stage) in measures(road) {
                    let year = road.years[stage];
                    let row = rows.entry((measure, stage, year)).or_insert_with(|| Works {
                        name: own.name,
                        class: road.class,
                        stand,
                        measure,
                        stage,
                        year,
                        length_m: 0.0,
                        area_ha: 0.0,
                        felled_ha: f64::from(measure.is_first()) * plot.felled_m2 / 1e4,
                        // The first measure comes first, and takes it.
                        felled: std::mem::take(&mut plot.felled),
                    });
                    row.length_m += length_m;
                    row.area_ha += plot.area_m2 / 1e4
                        * if whole_m > 0.0 {
                            length_m / whole_m
                        } else {
                            1.0
                        };
                }
            }
            all.extend(rows.into_values());
        }
        all
    }
}

/// In the order of year, measure, road and stand.
pub fn works<'a>(
    right_of_way: &'a RightOfWay,
    roads: &'a [Road],
    network: &'a Network,
    lease: &'a Lease,
) -> Vec<Works<'a>> {
    let survey = Survey {
        right_of_way,
        roads,
        network,
        lease,
        map: StandMap::new(&lease.stands),
    };
    let sections = Vec::from_iter(0..right_of_way.sections.len());
    let of_road = |sections: &[usize]| {
        let mut rows = Vec::from_iter(sections.iter().flat_map(|&section| survey.works(section)));
        let key = |row: &Works| {
            (
                row.stage,
                row.year,
                row.measure,
                row.class,
                row.stand.unwrap_or(usize::MAX),
            )
        };
        rows.sort_by_key(key);
        // Sections that were built in different years may be restored in one.
        rows.dedup_by(|later, row| {
            let is_same = key(later) == key(row) && !row.measure.is_first();
            if is_same {
                row.length_m += later.length_m;
                row.area_ha += later.area_ha;
            }
            is_same
        });
        rows
    };
    let name = |section: usize| right_of_way.sections[section].name;
    let mut all: Vec<_> = sections
        .par_chunk_by(|&a, &b| name(a) == name(b))
        .flat_map_iter(of_road)
        .collect();
    all.sort_by_cached_key(|row| (row.stage, row.year, row.measure));
    all
}
