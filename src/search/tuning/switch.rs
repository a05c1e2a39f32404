//! The moves and steps that a trial can switch off, to learn what they are worth.
//!
//! The sketch's moves are switched off by their rates instead. `docs/search.md` gives the worth of each.

use serde::Deserialize;

/// A move, named as its file in `moves`, or an optional step of the search.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Switch {
    Reconnect,
    Reskid,
    Junction,
    Rebuild,
    Shake,
    Retime,
    RetimeBranch,
    Adopt,
    Displace,
    TurnBranch,
    Supply,
    /// A loose load that opens a loading point thinks of the loose loads that could share it.
    LookAhead,
    /// A shake that forces loads in or out.
    ShakeHarvest,
    /// A shake that turns a branch to the other season.
    ShakeSeasons,
    /// On a link table, a shake is followed up by the moves of the harvest and the seasons.
    HarvestAfterShake,
    /// Later starts on a link table grow along the roads of the best trees so far.
    Recombination,
    /// Loads that have the choice start in the season whose roads would cost less.
    FirstSeasons,
    /// The seasons of all loads are chosen at once.
    SeasonsAtOnce,
    /// In mountains, the router's guide counts the road that it takes to gain height.
    ClimbEstimate,
    /// Standing loads that smoothing has brought within reach are cut.
    NewlyReached,
    /// The harvest is annealed where loads wait only for room, and the stages are full.
    Timetable,
    /// The network is sketched before it is searched on the graph.
    Sketch,
    /// The sketch brings forward the timber that has no right to wait.
    SketchWaiting,
}
