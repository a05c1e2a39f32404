//! Cuts a network into the segments of the plan, and gives each its flows, class and costs.

use super::network::Network;
use crate::model::{self, BySeason, Charges, Load, Piece, Rates, Season, Spending, Traffic};
use crate::terrain::Earth;

/// A side road shorter than this is a stub: a turnout that gets no name of its own.
const STUB_M: f64 = 50.0;

/// Whether the plan builds a road, raises it to another class, or uses it as it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RoadStatus {
    New,
    Upgraded,
    Existing,
}

impl RoadStatus {
    pub const ALL: [Self; 3] = [Self::New, Self::Upgraded, Self::Existing];

    /// Returns the word for the status in the plan's files.
    pub fn code(self) -> &'static str {
        ["new", "upgraded", "existing"][self as usize]
    }
}

/// A segment of the plan: a run of road without junctions or loading points inside it, which therefore has
/// one flow, one class and one status.
#[derive(Debug, Clone, Default)]
pub struct Road {
    /// The next road toward the landing, which is always earlier in the list. It is `None` if this road
    /// ends at a landing.
    pub next: Option<usize>,
    /// The road's vertices in the network, in the loaded direction and with both ends.
    pub vertices: Vec<usize>,
    /// The quantities of the whole road.
    pub piece: Piece,
    pub class: usize,
    /// The season of the road's class, which is `Summer` for an all-season road.
    pub season: Season,
    /// The timber that passes in each stage.
    pub flows_m3: Vec<f64>,
    /// The timber that passes in summer, over all stages.
    pub summer_m3: f64,
    /// For each stage, the year of the road's first timber, or else the stage's first year. It is empty
    /// until the plan is dated.
    pub years: Vec<i64>,
    /// The number of years in which the road is kept up, over all stages.
    pub years_used: f64,
    /// What the road costs in its class.
    pub charges: Charges,
    /// What the landing that the road leads to adds to the price of a m³.
    pub premium: f64,
    /// The name that the segment shares with the rest of its named road, such as `R2.3`.
    pub name: String,
    /// Whether the road is part of a short side road that goes by its parent's name.
    pub is_stub: bool,
    /// The height of the road at each vertex. It is empty on a link table.
    pub heights_m: Vec<f64>,
    /// The steepest grade, up or down. It is `None` where no heights are known.
    pub max_grade_pct: Option<f64>,
    /// The steepest climb for a loaded truck. It is `None` where no heights are known.
    pub max_climb_pct: Option<f64>,
    /// The deepest cutting or highest fill. Only a new road on a map has one.
    pub max_depth_m: Option<f64>,
    /// Only a new road on a DEM has its earth measured. That of a winter road is nothing.
    pub earth: Option<Earth>,
}

impl Road {
    pub fn status(&self) -> RoadStatus {
        match self.piece.existing {
            None => RoadStatus::New,
            Some(old_class) if old_class as usize == self.class => RoadStatus::Existing,
            Some(_) => RoadStatus::Upgraded,
        }
    }

    /// Returns the class under which the road is filed. An existing road to which the project gives none is
    /// priced as `class`, but is not known to be one.
    pub fn stated_class(&self) -> Option<usize> {
        let is_assumed = self.piece.is_class_assumed && self.status() == RoadStatus::Existing;
        (!is_assumed).then_some(self.class)
    }

    /// Returns the stage, from 0, in which the road is built or first used.
    pub fn first_stage(&self) -> usize {
        model::first_stage(&self.piece, &self.flows_m3)
    }

    /// Returns the year in which the road is built or first used. The plan must be dated.
    pub fn year(&self) -> i64 {
        self.years[self.first_stage()]
    }

    /// Returns the last stage in which timber passes, or the first stage for a road without timber.
    pub fn last_stage(&self) -> usize {
        self.flows_m3
            .iter()
            .rposition(|&flow| flow > 0.0)
            .unwrap_or(self.first_stage())
    }

    /// Returns the timber that passes, over all stages.
    pub fn flow_m3(&self) -> f64 {
        self.flows_m3.iter().sum()
    }

    /// Yields the stages in which the road is restored.
    pub fn restored_in(&self) -> impl Iterator<Item = usize> {
        model::restored_in(&self.piece, &self.flows_m3)
    }

    /// Returns the traffic that the road's class must bear. Any summer timber calls for an all-season
    /// class.
    pub fn traffic(&self, rates: &Rates) -> Traffic {
        let season = if self.summer_m3 > 0.0 {
            Season::Summer
        } else {
            Season::Winter
        };
        rates.traffic(&self.flows_m3, season)
    }

    /// Returns what the road costs in one stage, undiscounted.
    pub fn spending(&self, stage: usize, rates: &Rates) -> Spending {
        self.charges.in_stage(
            &self.piece,
            &self.flows_m3,
            stage,
            rates.years_of_use(self.flows_m3[stage]),
        )
    }

    /// Whether the plan pays for the road's water crossings, be they bridges, culverts or ice.
    pub fn pays_crossings(&self) -> bool {
        let has_crossings = self.piece.crossing_cost != BySeason::both(0.0);
        let others_pay = self.piece.is_public && self.season == Season::Winter;
        self.piece.is_new() || (has_crossings && !others_pay)
    }

    /// Returns what the plan pays for the road's crossings of one season: bridges and culverts for summer,
    /// and one year's ice crossings for winter. A road has only those of its class's season.
    pub fn crossing_cost(&self, season: Season) -> f64 {
        if season == self.season && self.pays_crossings() {
            self.piece.crossing_cost[season]
        } else {
            0.0
        }
    }

    /// Returns the undiscounted cost of restoration, upkeep and ice crossings, over all stages.
    pub fn restore_cost(&self) -> f64 {
        self.restore_cost_at(&self.charges)
    }

    fn restore_cost_at(&self, charges: &Charges) -> f64 {
        self.restored_in().count() as f64 * charges.restoration + self.years_used * charges.upkeep
    }

    /// Returns how much more the road and its timber would cost, undiscounted, in the best all-season class.
    pub fn cost_of_raising(&self, rates: &Rates) -> f64 {
        let cost_at = |charges: &Charges| {
            charges.build + self.restore_cost_at(charges) + charges.haul_per_m3 * self.flow_m3()
        };
        let in_summer = rates.traffic(&self.flows_m3, Season::Summer);
        let (class, _) = rates.best_class(&self.piece, &in_summer);
        cost_at(&rates.charges(&self.piece, class)) - cost_at(&self.charges)
    }

    /// Returns the undiscounted cost of hauling along the road, over all stages.
    pub fn haul_cost(&self) -> f64 {
        self.charges.haul_per_m3 * self.flow_m3()
    }
}

/// Cuts the network into roads, and gives each its flows, its best class and its charges.
///
/// The second list gives, for each vertex, the road that leads on from it; a landing has none.
/// `split_everywhere` keeps each piece a road of its own, as the links of a link table are.
pub fn roads_of(
    network: &Network,
    loads: &[Load],
    rates: &Rates,
    split_everywhere: bool,
) -> (Vec<Road>, Vec<Option<usize>>) {
    let (mut roads, road_from) = segments(network, rates.stage_count(), split_everywhere);
    for (load, cut) in network.cuts() {
        if let Some(road) = road_from[cut.loading_point] {
            let volume_m3 = loads[load].volume_m3;
            roads[road].flows_m3[cut.stage] += volume_m3;
            roads[road].summer_m3 += f64::from(cut.season == Season::Summer) * volume_m3;
        }
    }
    // A road comes after the one that it leads to, so going backward it has all its flow when its turn comes.
    for index in (0..roads.len()).rev() {
        let (earlier, rest) = roads.split_at_mut(index);
        let road = &mut rest[0];
        if let Some(next) = road.next {
            for (next_m3, flow_m3) in earlier[next].flows_m3.iter_mut().zip(&road.flows_m3) {
                *next_m3 += flow_m3;
            }
            earlier[next].summer_m3 += road.summer_m3;
        }
        (road.class, _) = rates.best_class(&road.piece, &road.traffic(rates));
        road.season = rates.classes[road.class].season;
        road.years_used = road
            .flows_m3
            .iter()
            .map(|&flow_m3| rates.years_of_use(flow_m3))
            .sum();
        road.charges = rates.charges(&road.piece, road.class);
    }
    (roads, road_from)
}

/// Returns the premium, for a m³, of the landing to which timber goes from the vertex.
pub fn premium_from(
    network: &Network,
    roads: &[Road],
    road_from: &[Option<usize>],
    vertex: usize,
) -> f64 {
    road_from[vertex].map_or(
        network.vertices[vertex].piece.premium_per_m3.into(),
        |road| roads[road].premium,
    )
}

/// Joins the pieces into segments that have no flow or class yet, and tells which segment leads on from
/// each vertex. A segment ends at a junction, at a loading point, and where the kind of road changes.
fn segments(
    network: &Network,
    stages: usize,
    split_everywhere: bool,
) -> (Vec<Road>, Vec<Option<usize>>) {
    let vertices = &network.vertices;
    let feeders = network.feeders();
    let mut must_split = vec![split_everywhere; vertices.len()];
    for (_, cut) in network.cuts() {
        must_split[cut.loading_point] = true;
    }
    // This gives the vertex before `vertex` on the same segment, if the segment goes on.
    let only_feeder = |&vertex: &usize| match feeders[vertex][..] {
        [feeder]
            if !must_split[vertex] && vertices[feeder].piece.is_like(&vertices[vertex].piece) =>
        {
            Some(feeder)
        }
        _ => None,
    };
    let mut roads = Vec::new();
    let mut road_from = vec![None; vertices.len()];
    // The walk goes outward from the landings. The stack holds the vertices at which segments end.
    let mut ends: Vec<_> = (0..vertices.len())
        .rev()
        .filter(|&vertex| vertices[vertex].onward.is_none())
        .collect();
    while let Some(end) = ends.pop() {
        for &last in &feeders[end] {
            let mut path: Vec<_> = std::iter::successors(Some(last), only_feeder).collect();
            path.reverse();
            for &vertex in &path {
                road_from[vertex] = Some(roads.len());
            }
            let piece = Piece::joined(path.iter().map(|&vertex| &vertices[vertex].piece));
            ends.push(path[0]);
            path.push(end);
            roads.push(Road {
                next: road_from[end],
                premium: premium_from(network, &roads, &road_from, end),
                vertices: path,
                piece,
                flows_m3: vec![0.0; stages],
                ..Road::default()
            });
        }
    }
    (roads, road_from)
}

/// Names the roads. A trunk keeps its name along its heaviest feeder. The other feeders are numbered from
/// it, outward from the landing: `R2.3` is the third branch of trunk `R2`. A stub has its parent's name.
pub fn name_roads(roads: &mut [Road], prefix: &str) {
    // A road's depth is the longest way from its end into the forest, which includes its own length.
    let mut depths_m: Vec<_> = roads.iter().map(|road| road.piece.length_m).collect();
    // The last list holds the roads that end at a landing.
    let mut feeders = vec![Vec::new(); roads.len() + 1];
    for (index, road) in roads.iter().enumerate().rev() {
        feeders[road.next.unwrap_or(roads.len())].insert(0, index);
        if let Some(next) = road.next {
            depths_m[next] = depths_m[next].max(roads[next].piece.length_m + depths_m[index]);
        }
    }
    // Stubs rank below zero, and so after every other feeder.
    let rank = |road: usize| {
        if depths_m[road] < STUB_M {
            depths_m[road] - STUB_M
        } else {
            roads[road].flow_m3()
        }
    };
    for list in &mut feeders {
        list.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
    }
    let trunks = feeders[roads.len()].iter().zip(1..);
    let mut waiting: Vec<_> = trunks
        .map(|(&road, number)| (road, format!("{prefix}{number}"), false))
        .collect();
    while let Some((first, name, is_stub)) = waiting.pop() {
        let mut branches = 0;
        for road in std::iter::successors(Some(first), |&road| feeders[road].first().copied()) {
            roads[road].name = name.clone();
            roads[road].is_stub = is_stub;
            for &side in feeders[road].iter().skip(1) {
                if depths_m[side] < STUB_M {
                    waiting.push((side, name.clone(), true));
                } else {
                    branches += 1;
                    waiting.push((side, format!("{name}.{branches}"), false));
                }
            }
        }
    }
}
