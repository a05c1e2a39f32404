//! The constants of the sketch. A *spacing* is the usual distance between the lots of a level, and a
//! *stake* what a road of that length costs.

use std::ops::Range;

/// Where more of the headings from the loads are closed, straight roads say too little, and a tree is grown instead.
pub const MOST_CLOSED: f64 = 0.4;

// Work, which is counted in lots swept

/// A normal sketch sweeps so many for each second of a normal search, and a quick one this share of that.
pub const SWEPT_A_SECOND: f64 = 310e3;
pub const QUICK_SHARE: f64 = 0.1;
/// The share of the finest level. The others split the rest.
pub const FINEST_SHARE: f64 = 0.62;
/// The main roads are decided on levels of so many lots, which get so many times the share of another.
pub const DECISIVE_LOTS: Range<usize> = 150..600;
pub const DECISIVE_WEIGHT: f64 = 2.5;
/// A run on groups has this many sweeps over the root of its lots, within bounds. Work beyond that goes to more runs.
pub const SWEEPS_BY_ROOT: f64 = 4500.0;
pub const LEAST_SWEEPS: f64 = 70.0;
pub const MOST_COARSE_SWEEPS: f64 = 400.0;
/// The same bound at the finest level, and the fewest sweeps of any run.
pub const MOST_SWEEPS: usize = 2000;
pub const FEWEST_SWEEPS: usize = 20;
pub const MOST_RUNS: usize = 96;
/// With so many runs the best are crossed, so many children at a time. Healing so many takes the time of a run.
pub const RUNS_TO_CROSS: usize = 6;
pub const CHILDREN: usize = 4;
pub const CROSSINGS_A_RUN: usize = 3;
/// A region has about so many lots, and a lone run of more than that many has two at the least.
pub const LOTS_A_REGION: usize = 2200;
pub const LOTS_TO_PART: usize = 400;
/// A region sees the given roads this far beyond it.
pub const MARGIN_SPACINGS: f32 = 8.0;
/// Regions are drawn anew after so many sweeps.
pub const SWEEPS_A_ROUND: usize = 12;

// Temperatures, in stakes

/// At the start of the coarsest level, of any other, and of the healing of a child; and at every end.
pub const FIRST_HEAT: f32 = 0.3;
pub const HEAT: f32 = 0.18;
pub const HEALING_HEAT: f32 = 0.08;
pub const LAST_HEAT: f32 = 0.001;
/// Places feel only this share of it, or their jitter would drown what the links gain.
pub const HEAT_OF_PLACING: f32 = 0.2;

// Levels

pub const LOTS_A_GROUP: usize = 4;
/// Lots are grouped until there are no more than this.
pub const COARSEST_LOTS: usize = 200;
pub const NEAR_LOTS: usize = 8;
/// A road serves a group within this share of its radius of gyration. Its timber is fetched there at so
/// many times the haul of a spur, over a distance that is softened by that share of its variance.
pub const GROUP_RANGE: f32 = 0.35;
pub const GROUP_FETCHING: f64 = 2.0;
pub const GROUP_SOFTENING: f32 = 0.6;
/// A group may be cut down to so many degrees of richness.
pub const TIERS: usize = 4;
/// A point needs about this share of the road to its nearest neighbours.
pub const ROAD_OF_A_POINT: f64 = 0.7;
/// A given road has a vertex every so many spacings.
pub const GIVEN_SPACINGS: f32 = 0.4;
/// Of more roots than this, as there are without landings, only some are kept.
pub const MANY_ROOTS: usize = 64;
/// The effort of a metre that joins a given road which leads nowhere.
pub const GAP_EFFORT: f64 = 1.5;
/// The price of a limit on the cut reaches that of the timber within this share of it.
pub const SOFT_LIMIT_SHARE: f64 = 0.03;

// The field

/// A level's field has at least so many blocks to a spacing.
pub const BLOCKS_A_SPACING: f32 = 5.0;
/// A field of single cells has no more than this many, of 72 bytes each.
pub const MOST_BLOCKS: usize = 4_000_000;
/// In a coarser block a road saves this share of what the easier half would save.
pub const CHOICE_OF_LANE: f32 = 0.7;
/// A zigzag is at most so many times as long as its chord. Where no road can run, it counts as that many.
pub const ZIGZAG_OF_RAMPS: f32 = 4.0;
pub const BLOCKED: f32 = 40.0;

// How often a sweep tries each move, for a lot or at a usual vertex

pub const ADOPTIONS: f32 = 0.25;
pub const RETIMINGS: f32 = 0.1;
pub const GROUP_RETIMINGS: f32 = 0.4;
pub const RELOADS: f32 = 0.7;
pub const NUDGES: f32 = 1.0;
pub const DRAGS: f32 = 0.3;
pub const REHANGS: f32 = 0.7;
pub const BENDS: f32 = 0.2;
pub const BRANCH_RETIMINGS: f32 = 0.15;
/// The share of the rehangs that do not turn the branch round.
pub const PLAIN_REHANGS: f32 = 0.15;

// Moves

/// Weiszfeld's step falls short, so it is made this much longer. It is taken only for this share of the temperature.
pub const OVERSHOOT: f32 = 1.3;
pub const WORTH_RELAXING: f32 = 0.1;
pub const NUDGE_SPACINGS: f32 = 1.0;
/// A drag takes at most so many vertices, by at most this share of their length.
pub const MOST_DRAGGED: usize = 8;
pub const DRAG_SHARE: f32 = 0.3;
/// A bend must save this share of a stake, on a road of at least so many blocks.
pub const WORTH_OF_A_VERTEX: f32 = 0.01;
pub const BENT_BLOCKS: f32 = 3.0;
/// Vertices that are closer than this may become one.
pub const MERGING_SPACINGS: f32 = 0.15;
/// The most vertices that a rehang turns round, and that a branch may have to be retimed.
pub const MOST_TURNED: usize = 12;
pub const LARGEST_BRANCH: usize = 24;
/// The side of a bucket of roads, and about the most roads that are looked at for one spot.
pub const BUCKET_SPACINGS: f32 = 1.0;
pub const MOST_SCANNED: usize = 24;
/// A standing lot first looks this far. Heavy timber looks about so much farther than its road would pay for.
pub const NEAR_SPACINGS: f32 = 0.7;
pub const LOOKOUT_SPACINGS: f32 = 4.0;
/// The noise in the choice of a spot: so many temperatures, and so much road.
pub const NOISE_HEATS: f32 = 2.0;
pub const NOISE_SPACINGS: f32 = 0.1;
/// What moving the vertices may yet save after a join: so much road, and this share of its cost.
pub const SLACK_SPACINGS: f32 = 0.12;
pub const SLACK_SHARE: f32 = 0.12;
