//! Cuts a network into the segments of the plan, and gives each its flows, class and costs.

use super::network::Network;
use crate::model::{self, BySeason, Charges, Load, Piece, Rates, Season, Spending, Traffic};

/// A side road shorter than this is a turnout, and no road of its own.
const STUB_M: f64 = 50.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RoadStatus {
    New,
    Upgraded,
    Existing,
}

impl RoadStatus {
    pub const ALL: [Self; 3] = [Self::New, Self::Upgraded, Self::Existing];

    pub fn code(self) -> &'static str {
        ["new", "upgraded", "existing"][self as usize]
    }
}

#[derive(Debug, Clone, Default)]
pub struct Road {
    /// Toward the landing; always an earlier road.
    pub next: Option<usize>,
    /// The network's vertices, in the loaded direction.
    pub vertices: Vec<usize>,
    pub piece: Piece,
    pub class: usize,
    /// Of that class.
    pub season: Season,
    pub flows_m3: Vec<f64>,
    /// What of them goes in summer.
    pub summer_m3: f64,
    /// Per stage, the year of its first timber or else the stage's first; empty until the plan is dated.
    pub years: Vec<i64>,
    /// In all stages.
    pub years_used: f64,
    pub charges: Charges,
    /// Of the landing that it leads to.
    pub premium: f64,
    pub name: String,
    /// Whether it is a short side road that goes by its parent's name.
    pub is_stub: bool,
    /// At each vertex; empty on a link table.
    pub heights_m: Vec<f64>,
    pub max_grade_pct: Option<f64>,
    pub max_climb_pct: Option<f64>,
    /// Of a new road.
    pub max_depth_m: Option<f64>,
}

impl Road {
    pub fn status(&self) -> RoadStatus {
        match self.piece.existing {
            None => RoadStatus::New,
            Some(own) if own as usize == self.class => RoadStatus::Existing,
            Some(_) => RoadStatus::Upgraded,
        }
    }

    pub fn first_stage(&self) -> usize {
        model::first_stage(&self.piece, &self.flows_m3)
    }

    /// In which it is built, or first used.
    pub fn year(&self) -> i64 {
        self.years[self.first_stage()]
    }

    pub fn last_stage(&self) -> usize {
        self.flows_m3
            .iter()
            .rposition(|&flow| flow > 0.0)
            .unwrap_or(self.first_stage())
    }

    pub fn flow_m3(&self) -> f64 {
        self.flows_m3.iter().sum()
    }

    pub fn restored_in(&self) -> impl Iterator<Item = usize> {
        model::restored_in(&self.piece, &self.flows_m3)
    }

    pub fn traffic(&self, rates: &Rates) -> Traffic {
        rates.traffic(
            &self.flows_m3,
            if self.summer_m3 > 0.0 {
                Season::Summer
            } else {
                Season::Winter
            },
        )
    }

    pub fn spending(&self, stage: usize, rates: &Rates) -> Spending {
        self.charges.in_stage(
            &self.piece,
            &self.flows_m3,
            stage,
            rates.years_of_use(self.flows_m3[stage]),
        )
    }

    /// Whether the plan pays for its crossings, of either season.
    pub fn pays_crossings(&self) -> bool {
        self.piece.crossing_cost != BySeason::both(0.0)
            && !(self.piece.is_public && self.season == Season::Winter)
            || self.piece.is_new()
    }

    /// Of the kind that its class has; for ice, of one year.
    pub fn crossing_cost(&self, season: Season) -> f64 {
        if season == self.season && self.pays_crossings() {
            self.piece.crossing_cost[season]
        } else {
            0.0
        }
    }

    /// With upkeep and ice crossings.
    pub fn restore_cost(&self) -> f64 {
        self.restored_in().count() as f64 * self.charges.restoration
            + self.years_used * self.charges.upkeep
    }

    pub fn haul_cost(&self) -> f64 {
        self.charges.haul_per_m3 * self.flow_m3()
    }
}

/// The roads, and for each vertex the road that leads on from it. `split_everywhere` keeps each
/// piece a road of its own, as the links of a link table are.
pub fn roads_of(
    network: &Network,
    loads: &[Load],
    rates: &Rates,
    split_everywhere: bool,
) -> (Vec<Road>, Vec<Option<usize>>) {
    let (mut roads, road_from) = segments(network, rates.stages(), split_everywhere);
    for (load, vertex, stage, season) in network.cuts() {
        if let Some(road) = road_from[vertex] {
            roads[road].flows_m3[stage] += loads[load].volume_m3;
            roads[road].summer_m3 += f64::from(season == Season::Summer) * loads[load].volume_m3;
        }
    }
    for index in (0..roads.len()).rev() {
        let (earlier, rest) = roads.split_at_mut(index);
        let road = &mut rest[0];
        if let Some(next) = road.next {
            earlier[next]
                .flows_m3
                .iter_mut()
                .zip(&road.flows_m3)
                .for_each(|(sum, flow)| *sum += flow);
            earlier[next].summer_m3 += road.summer_m3;
        }
        road.class = rates.best_class(&road.piece, &road.traffic(rates)).0;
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

/// That of the landing to which timber goes from the vertex.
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

/// A segment ends at a junction, at a loading point, and where the kind of road changes.
fn segments(
    network: &Network,
    stages: usize,
    split_everywhere: bool,
) -> (Vec<Road>, Vec<Option<usize>>) {
    let (feeders, vertices) = (network.feeders(), &network.vertices);
    let mut is_cut = vec![split_everywhere; vertices.len()];
    network
        .cuts()
        .for_each(|(_, vertex, ..)| is_cut[vertex] = true);
    let only_feeder = |&vertex: &usize| match feeders[vertex][..] {
        [feeder] if !is_cut[vertex] && vertices[feeder].piece.is_like(&vertices[vertex].piece) => {
            Some(feeder)
        }
        _ => None,
    };
    let (mut roads, mut road_from) = (Vec::new(), vec![None; vertices.len()]);
    let mut ends: Vec<_> = (0..vertices.len())
        .rev()
        .filter(|&vertex| vertices[vertex].onward.is_none())
        .collect();
    while let Some(end) = ends.pop() {
        for &last in &feeders[end] {
            let mut own: Vec<_> = std::iter::successors(Some(last), only_feeder).collect();
            own.reverse();
            own.iter()
                .for_each(|&vertex| road_from[vertex] = Some(roads.len()));
            let piece = Piece::joined(own.iter().map(|&vertex| &vertices[vertex].piece));
            ends.push(own[0]);
            own.push(end);
            roads.push(Road {
                next: road_from[end],
                premium: premium_from(network, &roads, &road_from, end),
                vertices: own,
                piece,
                flows_m3: vec![0.0; stages],
                ..Road::default()
            });
        }
    }
    (roads, road_from)
}

/// A trunk keeps its name along its heaviest feeder. The other feeders are numbered from it,
/// outward from the landing: `R2.3` is the third branch of trunk `R2`. A stub has its parent's name.
pub fn name_roads(roads: &mut [Road], prefix: &str) {
    // Per road: the longest way from its end into the forest.
    let mut depths_m: Vec<_> = roads.iter().map(|road| road.piece.length_m).collect();
    let mut feeders = vec![Vec::new(); roads.len() + 1];
    for (index, road) in roads.iter().enumerate().rev() {
        feeders[road.next.unwrap_or(roads.len())].insert(0, index);
        if let Some(next) = road.next {
            depths_m[next] = depths_m[next].max(roads[next].piece.length_m + depths_m[index]);
        }
    }
    let rank = |road: usize| match depths_m[road] < STUB_M {
        true => depths_m[road] - STUB_M,
        false => roads[road].flow_m3(),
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
            (roads[road].name, roads[road].is_stub) = (name.clone(), is_stub);
            for &side in feeders[road].iter().skip(1) {
                let is_stub = depths_m[side] < STUB_M;
                branches += usize::from(!is_stub);
                let own = if is_stub {
                    name.clone()
                } else {
                    format!("{name}.{branches}")
                };
                waiting.push((side, own, is_stub));
            }
        }
    }
}
