//! How the ground that may be cleared lies together, as far as the felling rules ask.

use super::rules::{FellingRules, OpeningLimits};

/// A plot is ground that is cleared at one time: the part of a load, or a recent cut.
#[derive(Debug, Clone, Default)]
pub struct Plot {
    pub area_ha: f64,
    /// A recent cut sets no limits.
    pub limits: OpeningLimits,
    /// These plots are closer to it than the gap.
    pub neighbours: Vec<u32>,
    /// These plots lie on the same ground, as the parts of another storey do. Cutting one clears this one too.
    pub stand_ins: Vec<u32>,
}

/// A border is a length of a part's outline. It is an edge of the cut unless a part beyond it is cut in the
/// same stage.
#[derive(Debug, Clone)]
pub struct Border {
    pub load: u32,
    pub length_m: f64,
    /// These loads lie beyond it. There are several only where stands overlap.
    pub beyond: Box<[u32]>,
}

/// Lists the places at which a circle that is too wide would fit, if the plots that it meets were all cleared.
#[derive(Debug, Clone)]
pub struct WideCircles {
    /// The circles are just wider than this.
    pub width_m: f64,
    /// Each circle is filed under the plot at its middle, and under that one's stand-ins.
    pub by_plot: Vec<CirclesOfPlot>,
}

/// Holds some circles, each given as the plots that it meets.
#[derive(Debug, Clone, Default)]
pub struct CirclesOfPlot {
    /// All the circles meet these plots. Mostly one of them stands, which rules out every circle at once.
    shared: Box<[u32]>,
    /// Holds the other plots of each circle.
    rests: Vec<Box<[u32]>>,
}

impl CirclesOfPlot {
    pub fn new(circles: &[Box<[u32]>]) -> Self {
        let is_shared = |plot: &u32| circles.iter().all(|circle| circle.contains(plot));
        let first = circles.first().map_or(&[][..], |circle| circle);
        let rest = |circle: &[u32]| {
            circle
                .iter()
                .copied()
                .filter(|plot| !is_shared(plot))
                .collect()
        };
        Self {
            shared: first.iter().copied().filter(is_shared).collect(),
            rests: circles.iter().map(|circle| rest(circle)).collect(),
        }
    }

    /// Whether all the plots of some circle are cleared.
    #[inline]
    pub(super) fn any_fits(&self, is_cleared: impl Fn(&u32) -> bool + Copy) -> bool {
        self.shared.iter().all(is_cleared)
            && self.rests.iter().any(|rest| rest.iter().all(is_cleared))
    }
}

/// Holds the plots of a lease. The loads come first, with their own numbers, and then the recent cuts.
#[derive(Debug, Clone)]
pub struct FellingMap {
    pub rules: FellingRules,
    pub plots: Vec<Plot>,
    /// Holds the year of each recent cut.
    pub recent_years: Vec<i64>,
    /// There is a list for each limit on the width, the narrowest first. A link table has none.
    pub wide_circles: Vec<WideCircles>,
    pub(super) borders: Vec<Border>,
    /// Holds the outline of each load.
    pub(super) outlines: Vec<PricedOutline>,
    /// This is true if any plot has stand-ins.
    pub(super) has_stand_ins: bool,
}

/// Holds the borders that depend on one load's stage, in the form that is quickest to price.
#[derive(Debug, Clone, Default)]
pub(super) struct PricedOutline {
    /// This is the length of the load's own borders that have at most one load beyond them.
    pub plain_m: f64,
    /// Lists each load beyond such borders, with the length of edge that both save by being cut together.
    pub savings_m: Vec<(u32, f64)>,
    /// These are the numbers of the borders that have several loads beyond them, and that are the load's own or
    /// have it beyond them.
    pub overlapped: Vec<u32>,
}

impl FellingMap {
    /// Makes a map without borders, and without limits on the width.
    pub fn new(rules: FellingRules, plots: Vec<Plot>, recent_years: Vec<i64>) -> Self {
        Self {
            rules,
            borders: Vec::new(),
            outlines: vec![PricedOutline::default(); plots.len() - recent_years.len()],
            has_stand_ins: plots.iter().any(|plot| !plot.stand_ins.is_empty()),
            wide_circles: Vec::new(),
            plots,
            recent_years,
        }
    }

    pub fn add_border(&mut self, border: Border) {
        if border.beyond.len() > 1 {
            for &load in border.beyond.iter().chain([&border.load]) {
                self.outlines[load as usize]
                    .overlapped
                    .push(self.borders.len() as u32);
            }
        } else {
            self.outlines[border.load as usize].plain_m += border.length_m;
        }
        if let [beyond] = *border.beyond {
            for (load, other) in [(border.load, beyond), (beyond, border.load)] {
                let savings_m = &mut self.outlines[load as usize].savings_m;
                match savings_m.iter_mut().find(|(known, _)| *known == other) {
                    Some((_, saving_m)) => *saving_m += border.length_m,
                    None => savings_m.push((other, border.length_m)),
                }
            }
        }
        self.borders.push(border);
    }

    pub fn load_count(&self) -> usize {
        self.outlines.len()
    }

    /// Lists the loads that are closer to a load than the gap.
    pub fn loads_near(&self, load: usize) -> impl Iterator<Item = usize> {
        let neighbours = self.plots[load].neighbours.iter();
        neighbours
            .map(|&plot| plot as usize)
            .filter(|&plot| plot < self.load_count())
    }

    /// Lists each pair of loads that share a border, with its length. A pair may come more than once.
    pub fn shared_borders(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        self.borders.iter().flat_map(|border| {
            let pair = |&other: &u32| ([border.load as usize, other as usize], border.length_m);
            border.beyond.iter().map(pair)
        })
    }

    /// Returns the undiscounted cost of a load's whole outline, which it pays if it is cut alone.
    pub fn outline_cost(&self, load: usize) -> f64 {
        let outline = &self.outlines[load];
        let overlapped = outline
            .overlapped
            .iter()
            .map(|&border| &self.borders[border as usize]);
        let of_load = overlapped.filter(|border| border.load as usize == load);
        self.edge_cost(outline.plain_m + of_load.map(|border| border.length_m).sum::<f64>())
    }

    /// Returns the undiscounted cost of the edges of each load, given the stage in which each is cut.
    pub fn edge_costs(&self, stages: &[Option<usize>]) -> Vec<f64> {
        let mut costs = vec![0.0; self.load_count()];
        for border in &self.borders {
            if border.stage_as_edge(|load| stages[load as usize]).is_some() {
                costs[border.load as usize] += self.edge_cost(border.length_m);
            }
        }
        costs
    }

    #[inline]
    pub(super) fn edge_cost(&self, length_m: f64) -> f64 {
        self.rules.edge_cost_per_km * length_m * 1e-3
    }
}

impl Border {
    /// Returns the stage in which the border is an edge of the cut, if there is one.
    #[inline]
    pub(super) fn stage_as_edge(&self, stage_of: impl Fn(u32) -> Option<usize>) -> Option<usize> {
        let stage = stage_of(self.load)?;
        let is_inside = self
            .beyond
            .iter()
            .any(|&other| stage_of(other) == Some(stage));
        (!is_inside).then_some(stage)
    }
}
