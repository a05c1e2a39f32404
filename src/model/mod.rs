//! The lease as the rest of the program knows it, and the only code that prices or forbids.
//!
//! Other rooms measure: they find how long a piece of road is, how steep, and what it crosses.
//! What that costs, and whether it is allowed, is decided here. `docs/cost-model.md` gives the rules.
//!
//! - A [`Lease`] holds all the input: its [`Stand`]s, and either the [`Ground`] or a [`LinkTable`].
//! - Stands are cut into parts, whose timber is a [`Load`]. A [`Machine`] brings a load to a road, and a
//!   [`Cut`] says where and when.
//! - A road is a chain of [`Piece`]s. [`Rates`] prices a piece for a [`Class`] and its [`Traffic`].
//! - [`TerrainRules`], [`GradeLimits`] and [`Turning`] say where a new road may run.
//! - A [`Ledger`] holds a harvest against the [`StageLimits`], and [`Merit`] ranks whole plans.
//! - [`Openings`] holds a harvest against the [`FellingRules`].

mod attributes;
pub mod caps;
mod charges;
mod class;
mod cut;
mod felling;
mod grade_limits;
mod ground;
mod lease;
mod ledger;
mod left_out;
mod limits;
mod link_table;
mod load;
mod machine;
mod merit;
mod notes;
mod piece;
mod rates;
mod season;
mod sizing;
mod skidding;
mod species;
mod spread;
mod stage_limits;
mod stages;
mod stand;
mod start;
mod traffic;
mod turning;

pub use attributes::{Attributes, Cell};
pub use charges::{Charges, Payments, Spending, UnitCosts};
pub use class::{Class, highest_class};
pub use cut::Cut;
pub use felling::{
    Border, CirclesOfPlot, FellingMap, FellingRules, Opening, OpeningLimits, Openings, Plot,
    RecentCut, WideCircles,
};
pub use grade_limits::GradeLimits;
pub use ground::{DrawnLine, ExistingRoad, Feature, Ground, Landing, ListedLoad, Role, WorkingCrs};
pub use lease::{FORMAT, Lease, Site};
pub use ledger::{Account, Imbalance, Ledger, Outlay, Posting};
pub use left_out::LeftOut;
pub use limits::{Batters, FREE_DEPTH_M, Footing, Hindrance, TerrainRules};
pub use link_table::{LinkTable, TableLink};
pub use load::Load;
pub use machine::{Machine, TrailFault};
pub use merit::Merit;
pub use notes::{DefaultUsed, Fingerprint, Notes, ProjectKeys, SourceNote};
pub use piece::{Fixed, Piece};
pub use rates::Rates;
#[cfg(test)]
pub use rates::tests::{halving_rates, with_winter};
pub use season::{BySeason, Season, Seasons};
pub use sizing::{MachineSizing, Sizing};
pub use skidding::Skidding;
pub use species::Species;
pub use spread::Spread;
#[cfg(test)]
pub use stage_limits::Bound;
pub use stage_limits::{Resource, Section, StageLimit, StageLimits, booked_m3};
pub use stages::Stages;
pub use stand::Stand;
pub use start::Start;
pub use traffic::{Traffic, first_stage, restored_in};
pub use turning::{Ray, Turning};
