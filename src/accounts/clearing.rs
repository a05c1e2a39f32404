//! Cuts the roads by the stands that they cross, for the tables of a forest development plan.

use std::collections::BTreeMap;

use geo::Intersects;
use rayon::prelude::*;

use super::network::Network;
use super::roads::{Road, RoadStatus};
use crate::geometry::{Bounds, BoxIndex, Segment, SegmentIndex, Xy};
use crate::model::{Class, Stand};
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

/// One measure on the part of a named road, in one class, that lies in one stand.
#[derive(Debug, Clone)]
pub struct Works<'a> {
    pub name: &'a str,
    pub class: usize,
    /// `None` outside every stand.
    pub stand: Option<usize>,
    pub measure: Measure,
    pub stage: usize,
    pub length_m: f64,
    /// The whole right of way.
    pub area_ha: f64,
    /// What must be cleared for it: all of it for a new road, the widening for an upgrade.
    pub felled_ha: f64,
}

struct StandMap<'a> {
    stands: &'a [Stand],
    outlines: SegmentIndex,
    boxes: BoxIndex,
}

impl<'a> StandMap<'a> {
    fn new(stands: &'a [Stand]) -> Self {
        let outline = |(number, stand): (usize, &'a Stand)| {
            stand
                .shape
                .ring_segments()
                .map(move |segment| (segment, number))
        };
        let area =
            |stand: &Stand| Bounds::of(stand.shape.rings().flat_map(|ring| &ring.0).copied());
        Self {
            stands,
            outlines: SegmentIndex::new(stands.iter().enumerate().flat_map(outline)),
            boxes: BoxIndex::new(stands.iter().map(area)),
        }
    }

    /// Where stands overlap, the first.
    fn stand_at(&self, at: Xy) -> Option<usize> {
        let holds = |&stand: &usize| {
            self.stands[stand]
                .shape
                .polygons
                .iter()
                .any(|polygon| polygon.intersects(&at))
        };
        self.boxes
            .within(Bounds::around(at, 0.0))
            .filter(holds)
            .min()
    }

    fn lengths_m(&self, line: &[Xy]) -> BTreeMap<Option<usize>, f64> {
        let (mut lengths, mut current) = (BTreeMap::new(), None);
        for piece in Segment::along(line) {
            let near: Vec<_> = self.outlines.within(piece.bounds()).collect();
            let mut cuts: Vec<_> = near
                .iter()
                .filter_map(|(outline, _)| piece.crossing(*outline))
                .chain([0.0, 1.0])
                .collect();
            cuts.sort_by(f64::total_cmp);
            // Neighbours share their outline; a sliver between its two copies belongs to the next part.
            cuts.dedup_by(|later, earlier| {
                (*later - *earlier) * piece.length() < 0.05 && *later < 1.0
            });
            for part in cuts.windows(2) {
                let is_sliver = (part[1] - part[0]) * piece.length() < 0.05;
                let stand = current
                    .filter(|_| near.is_empty() || is_sliver)
                    .unwrap_or_else(|| self.stand_at(piece.at((part[0] + part[1]) / 2.0)));
                *lengths.entry(stand).or_default() += (part[1] - part[0]) * piece.length();
                current =
                    Some(stand).filter(|_| near.is_empty() || part[1] < 1.0 || cuts.len() > 2);
            }
        }
        lengths
    }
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

/// In the order of stage, measure, road and stand.
pub fn works<'a>(
    roads: &'a [Road],
    network: &Network,
    stands: &[Stand],
    classes: &[Class],
) -> Vec<Works<'a>> {
    let map = StandMap::new(stands);
    let lengths_of = |road: &Road| {
        if map.boxes.is_empty() {
            BTreeMap::from([(None, road.piece.length_m)])
        } else {
            map.lengths_m(&network.line(&road.vertices).collect::<Vec<_>>())
        }
    };
    let lengths: Vec<_> = roads.par_iter().map(lengths_of).collect();
    let mut rows = BTreeMap::new();
    for (road, lengths) in roads.iter().zip(lengths) {
        let width_m = classes[road.class].clearing_width_m;
        let widening_m = (width_m
            - road
                .piece
                .existing
                .map_or(0.0, |own| classes[own as usize].clearing_width_m))
        .max(0.0);
        let order: Vec<u32> = road
            .name
            .split(|letter: char| !letter.is_ascii_digit())
            .filter_map(|number| number.parse().ok())
            .collect();
        for (measure, stage) in measures(road) {
            for (&stand, &length_m) in &lengths {
                let blank = Works {
                    name: &road.name,
                    class: road.class,
                    stand,
                    measure,
                    stage,
                    length_m: 0.0,
                    area_ha: 0.0,
                    felled_ha: 0.0,
                };
                let row = rows
                    .entry((
                        stage,
                        measure,
                        order.clone(),
                        road.class,
                        stand.unwrap_or(usize::MAX),
                    ))
                    .or_insert(blank);
                row.length_m += length_m;
                row.area_ha += length_m * width_m / 1e4;
                row.felled_ha += if measure >= Measure::Restore {
                    0.0
                } else {
                    length_m * widening_m / 1e4
                };
            }
        }
    }
    rows.into_values().collect()
}
