//! What a stage may use at the most, and what it must deliver at the least.
//!
//! Each limit bounds one [`Resource`] in every stage. To add a limit, give it a resource and list it in
//! [`StageLimits::new`]. The search and the check then keep it, since they only ask the [`super::Ledger`].

use super::{Load, Season, Seasons, Stages};

/// Volumes are booked in steps of 2⁻¹⁶ m³.
const STEPS_PER_M3: f64 = 65536.0;
/// Rounding must not push a load out of a stage that it just fills.
const CEILING_ALLOWANCE: f64 = 1e-3;
/// Booked volumes are rounded down, by less than this in a stage, which must not count as a shortfall.
const DEMAND_ALLOWANCE: f64 = 0.5;

/// Rounds a volume to a whole number of steps, so that sums are exact and do not depend on their order.
/// It rounds down, so that loads which just fill a stage or a road class do not overload it.
#[inline]
pub fn booked_m3(volume_m3: f64) -> f64 {
    (volume_m3 * STEPS_PER_M3).floor().max(1.0) / STEPS_PER_M3
}

/// Rounds money to a whole number of steps, for the same reason.
#[inline]
pub(super) fn booked_money(money: f64) -> f64 {
    // The cast is faster than `round`.
    (money * STEPS_PER_M3 + 0.5) as i64 as f64 / STEPS_PER_M3
}

/// A section is a group of stands, such as the conifers, that may have an allowable cut to itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    pub name: String,
    /// At most this much of it may be cut in a year.
    pub allowable_cut_m3: Option<f64>,
}

/// Something that a harvest or its roads use up or deliver.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Resource {
    /// All the timber that is cut, in m³.
    Timber,
    /// The timber that is hauled in one season, in m³.
    TimberIn(Season),
    /// The timber of the section with that number, in m³.
    TimberOf(u16),
    /// The undiscounted money that is spent on construction, from the start of the plan to the end of the stage.
    Construction,
}

/// How much of a resource one stage may have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Bound {
    /// A stage has at most this much. No plan passes a ceiling.
    Ceiling(f64),
    /// A stage has at least this much. A plan falls short only if the timber is not to be had.
    Demand(f64),
}

/// One limit, which holds in each stage.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StageLimit {
    pub resource: Resource,
    pub bound: Bound,
    /// The key of the project file that sets the limit, for messages.
    pub key: &'static str,
}

/// All the limits of a project's stages. Most projects have none.
#[derive(Debug, Clone, Default)]
pub struct StageLimits(Vec<StageLimit>);

impl Resource {
    /// Returns how much of the resource the load counts for, if it is hauled in that season.
    #[inline]
    pub fn amount_of(self, load: &Load, season: Season) -> f64 {
        match self {
            Self::TimberIn(counted) if counted != season => 0.0,
            Self::TimberOf(section) if load.section != Some(section) => 0.0,
            Self::Timber | Self::TimberIn(_) | Self::TimberOf(_) => booked_m3(load.volume_m3),
            Self::Construction => 0.0,
        }
    }

    /// Whether it is counted in money. Every other resource is counted in m³.
    #[inline]
    pub fn is_money(self) -> bool {
        self == Self::Construction
    }
}

impl Bound {
    /// Returns the most or the least, as the project gives it.
    pub fn amount(self) -> f64 {
        let (Self::Ceiling(amount) | Self::Demand(amount)) = self;
        amount
    }

    /// Returns by how much a stage that has `booked` breaks the bound. It is negative while there is room to spare.
    #[inline]
    pub fn overrun(self, booked: f64) -> f64 {
        match self {
            Self::Ceiling(most) => booked - (most + CEILING_ALLOWANCE),
            Self::Demand(least) => (least - DEMAND_ALLOWANCE) - booked,
        }
    }

    #[inline]
    pub fn is_ceiling(self) -> bool {
        matches!(self, Self::Ceiling(_))
    }
}

impl StageLimit {
    /// Returns the bound on a stage's account. Money that earlier stages have not spent is kept, so its bound grows.
    #[inline]
    pub fn bound_in(&self, stage: usize) -> Bound {
        match self.bound {
            Bound::Ceiling(most) if self.resource.is_money() => {
                Bound::Ceiling(most * (stage + 1) as f64)
            }
            bound => bound,
        }
    }
}

impl StageLimits {
    /// Lists the limits that a project sets. The project gives them by the year, and they hold for a whole stage.
    pub fn new(stages: &Stages, seasons: &Seasons) -> Self {
        let mut limits = Vec::new();
        if let Some(yearly_m3) = stages.allowable_cut_m3 {
            limits.push(StageLimit {
                resource: Resource::Timber,
                bound: Bound::Ceiling(yearly_m3 * stages.years),
                key: "stages.allowable_cut_m3",
            });
        }
        if seasons.summer_m3 > 0.0 {
            limits.push(StageLimit {
                resource: Resource::TimberIn(Season::Summer),
                bound: Bound::Demand(seasons.summer_m3 * stages.years),
                key: "seasons.summer_m3",
            });
        }
        if let Some(yearly_m3) = seasons.max_winter_m3 {
            limits.push(StageLimit {
                resource: Resource::TimberIn(Season::Winter),
                bound: Bound::Ceiling(yearly_m3 * stages.years),
                key: "seasons.max_winter_m3",
            });
        }
        if let Some(yearly) = stages.build_budget {
            limits.push(StageLimit {
                resource: Resource::Construction,
                bound: Bound::Ceiling(yearly * stages.years),
                key: "stages.build_budget",
            });
        }
        Self(limits)
    }

    /// Puts the allowable cuts of the sections before the other limits.
    pub fn add_sections(&mut self, sections: &[Section], stages: &Stages) {
        let limit = |(section, number): (&Section, u16)| {
            Some(StageLimit {
                resource: Resource::TimberOf(number),
                bound: Bound::Ceiling(section.allowable_cut_m3? * stages.years),
                key: "stages.allowable_cut_m3",
            })
        };
        self.0
            .splice(..0, sections.iter().zip(0..).filter_map(limit));
    }

    /// Multiplies the budget for construction by a factor.
    pub fn scale_budget(&mut self, factor: f64) {
        for limit in self.0.iter_mut().filter(|limit| limit.resource.is_money()) {
            limit.bound = Bound::Ceiling(factor * limit.bound.amount());
        }
    }

    /// Makes limits that no project key has to stand for.
    #[cfg(test)]
    pub fn of(limits: impl IntoIterator<Item = (Resource, Bound)>) -> Self {
        let limit = |(resource, bound)| StageLimit {
            resource,
            bound,
            key: "",
        };
        Self(limits.into_iter().map(limit).collect())
    }

    #[inline]
    pub fn all(&self) -> &[StageLimit] {
        &self.0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn ceilings(&self) -> impl Iterator<Item = &StageLimit> {
        self.0.iter().filter(|limit| limit.bound.is_ceiling())
    }

    fn demands(&self) -> impl Iterator<Item = &StageLimit> {
        self.0.iter().filter(|limit| !limit.bound.is_ceiling())
    }

    pub fn has_ceiling(&self) -> bool {
        self.ceilings().next().is_some()
    }

    pub fn has_demand(&self) -> bool {
        self.demands().next().is_some()
    }

    pub fn without_demands(&self) -> Self {
        Self(self.ceilings().copied().collect())
    }

    /// Returns the most of a resource that a stage may have. It is infinite where there is no ceiling.
    pub fn most_of(&self, resource: Resource) -> f64 {
        self.ceilings()
            .filter(|limit| limit.resource == resource)
            .map(|limit| limit.bound.amount())
            .fold(f64::INFINITY, f64::min)
    }

    /// Returns how much of a resource must be booked in a stage to meet its demand. It is 0 where there is none.
    pub fn wanted_of(&self, resource: Resource) -> f64 {
        self.demands()
            .filter(|limit| limit.resource == resource)
            .map(|limit| limit.bound.overrun(0.0))
            .fold(0.0, f64::max)
    }

    /// Whether cutting the load could count toward some demand, in a season that the load allows.
    pub fn is_in_demand(&self, load: &Load) -> bool {
        let mut seasons = Season::ALL
            .into_iter()
            .filter(|&season| load.allows(season));
        seasons.any(|season| {
            self.demands()
                .any(|limit| limit.resource.amount_of(load, season) > 0.0)
        })
    }
}
