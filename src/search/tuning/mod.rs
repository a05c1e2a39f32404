//! The constants that trade time for quality. None changes what is allowed or what it costs.
//!
//! Judge a change with `make bench ONLY="optima targets steadiness"`.

pub mod sketch;

use std::ops::{Range, RangeInclusive};

// Work. It is counted, never timed, so that a plan does not depend on the machine.

/// About a second of one core, on the machine of the manual.
pub const SECOND: f64 = 2e9;
/// The work of a label of the router, with all that is done for it.
pub const LABEL_WORK: u64 = 200;
/// That of pricing one joint. Looking at one cell is 1.
pub const STEP_WORK: u64 = 40;
/// Setting up a route search costs as much as this many labels, and one more for so many starts.
pub const LABELS_A_QUERY: u64 = 20;
pub const STARTS_A_LABEL: u64 = 8;
/// A move that is taken back costs this many steps besides its changes.
pub const STEPS_AN_UNDO: u64 = 8;
/// A schedule prices each joint about this often.
pub const SCHEDULE_STEPS_A_JOINT: u64 = 4;
/// What a round costs even where it finds nothing to do.
pub const ROUND_WORK: u64 = 50_000;
/// The work of drawing a link's bias.
pub const BIAS_WORK: u64 = 10;

/// A normal search gets a second of work for so many loads, and no fewer seconds than these.
pub const LOADS_A_SECOND: f64 = 400.0;
pub const LEAST_SECONDS: f64 = 4.0;
/// Routes in mountains take longer to find, and on cells finer than that up to twice as long again.
pub const LEAST_SECONDS_ON_STEEP: f64 = 5.0;
pub const USUAL_CELL_M: f64 = 30.0;
/// A part counts as this share of a load, since it shares its spur with others.
pub const WORK_OF_A_PART: f64 = 0.48;
/// Growing the first tree takes a second for so many loads. Only the progress bar uses it.
pub const LOADS_GROWN_A_SECOND: f64 = 1000.0;

/// How much a search may do.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    /// The work at which each phase ends, in normal searches. Each phase yields a design.
    pub(super) phases: &'static [f64],
    pub(super) smoothing_passes: usize,
}

impl Budget {
    pub const QUICK: Self = Self {
        phases: &[0.0],
        smoothing_passes: 1,
    };
    /// For a stored plan, which is then only mended.
    pub const NONE: Self = Self {
        phases: &[],
        ..Self::QUICK
    };
    pub const NORMAL: Self = Self {
        phases: &[1.0],
        smoothing_passes: 8,
    };
    pub const THOROUGH: Self = Self {
        phases: &[1.0, 6.0],
        ..Self::NORMAL
    };
}

/// A sketch is polished with this share of the work of a search, and a stored plan revised with that.
pub const POLISHING_SHARE: f64 = 0.2;
pub const REVISING_SHARE: f64 = 0.065;
/// Where the road must come to each load, no choice of loading points makes up for what the sketch blurs.
pub const POLISHING_SHARE_OF_POINTS: f64 = 0.6;

/// Roads that are already drawn leave little to choose, so they get this share of a normal search,
pub const SETTLING_SHARE: f64 = 0.25;
/// and at most this many rounds.
pub const SETTLING_ROUNDS: usize = 5;

// Strategy

/// Tasks with at most this many loads get many starts, and larger ones one long search.
pub const FEW_LOADS_ON_LINKS: usize = 300;
pub const FEW_LOADS_ON_TERRAIN: usize = 40;
/// In mountains one long search starts from the best of as many first trees as fit in this share of its work, up to so many.
pub const SHARE_FOR_STARTS: f64 = 0.5;
pub const MOST_STARTS: usize = 6;
/// One long search ends after this many rounds without gain, for each phase so far.
pub const IDLE_ROUNDS: usize = 2;
/// The starts that run side by side, and the best designs that later starts draw on.
pub const GENERATION: usize = 8;
pub const ELITE: usize = 8;
/// Many starts end after this many generations without gain. A start on links is far cheaper.
pub const IDLE_GENERATIONS_ON_LINKS: usize = 8;
pub const IDLE_GENERATIONS_ON_TERRAIN: usize = 1;
/// Each later phase adds this many times that patience.
pub const PATIENCE_A_PHASE: usize = 3;
/// The budget holds at least this many starts.
pub const LEAST_STARTS: f64 = 40.0;
/// On links a round is so cheap that one without gain proves little, so a start goes on until it
/// has spent one part in so many of its share.
pub const LEAST_PART_OF_A_START: f64 = 50.0;
/// A later start takes each neighbour for up to this share farther than it is.
pub const GROWTH_NOISE: f32 = 0.5;
/// One start in so many has no parents, which keeps the elite varied.
pub const ORPHAN_ODDS: u8 = 4;
/// The least factor on a link's cost, and its range, by how many parents use the link.
pub const BIAS_BY_PARENTS: [(f32, f32); 3] = [(1.0, 1.0), (0.2, 0.6), (0.1, 0.0)];
/// The keys, and the dear moves, between two looks at the budget.
pub const KEYS_AT_ONCE: usize = 1024;
pub const REBUILDS_AT_ONCE: usize = 768;
pub const SHAKES_AT_ONCE: usize = 96;

// The crew

/// Moves that are tried on the same tree. More would clash; fewer would leave cores waiting.
pub const BATCH: usize = 192;
/// Every worker repeats the moves that gain, so more would add little.
pub const MOST_WORKERS: usize = 8;
/// More than two workers must fit in this many nodes together; a node takes 13 bytes in each.
pub const NODE_BUDGET: usize = 60_000_000;

// Growth

/// Pioneers for each lot of timber whose haul over a road costs as much as the road itself.
pub const PIONEERS_A_LOT: f64 = 0.4;
/// Each is drawn by a pass over all the loads.
pub const MOST_PIONEERS: f64 = 4000.0;
/// Each wave has this many times the loads of those before it, down to a first wave of at most so many.
pub const WAVE_GROWTH: usize = 4;
pub const FIRST_WAVE: usize = 6;
/// Loads that are connected between two reports of progress.
pub const TURNS_AT_ONCE: usize = 512;
/// One node in so many of a load's access seeds its region. It is prime, so as not to follow a column.
pub const SEED_EVERY: usize = 37;
/// Without a sweep, a load has so many neighbours.
pub const NEAR_LOADS: usize = 6;
/// In a sweep existing roads are nearly free, but not quite, so that the nearer way wins.
pub const EXISTING_SHARE: f64 = 0.05;
/// A sweep advances this many buckets in a tile of so many cells a side, which fits the cache.
pub const SWEEP_STRIDE: usize = 24;
pub const SWEEP_TILE_CELLS: u32 = 96;

// Routes

/// A search that has a limit gives up after this many labels, and one that must succeed is hastened.
pub const PATIENCE: usize = 60_000;
pub const PATIENCE_WHEN_NEEDED: usize = 5 * PATIENCE;
/// First connections are long and are improved later, so their estimates are raised by this to save
/// time. One that still takes too long starts again with higher ones, a few times.
pub const HASTE: f64 = 1.1;

pub const MOST_HASTES: i32 = 4;
/// A search that must succeed also starts again to keep all headings, or to avoid a loop.
pub const MOST_ATTEMPTS: usize = 12;
/// A road is checked this many pieces back for a loop over itself, and in full at the end.
pub const LOOP_MEMORY: usize = 40;
/// The guide divides its window into at most this many boxes a side, of at least so many cells.
pub const BOXES_A_SIDE: usize = 12;
pub const BOX_CELLS: f32 = 4.0;

/// The joints that could win are gathered again, into boxes of about so many cells and at most so many a side.
pub const SHARP_BOX_CELLS: f32 = 2.0;
pub const SHARP_BOXES_A_SIDE: usize = 16;
/// A real route seldom costs more than this many times its estimate, with so many cells to turn in.
pub const DETOUR: f32 = 1.5;
pub const TURNING_CELLS: f32 = 2.0;
/// The guide's window starts this wide, in cells. One that holds some of the tree grows no wider than that.
pub const FIRST_REACH: f32 = 12.0;
pub const WIDEST_REACH: f32 = 160.0;
/// The window is scanned again only if it must grow by more than this factor.
pub const WORTH_WIDENING: f32 = 1.15;
/// About this many of the starts stand for all when the window is sized.
pub const SAMPLED_STARTS: usize = 8;

// Moves

/// A gain under this share of the money at stake may be rounding.
pub const LEAST_GAIN: f64 = 1e-11;
/// Over a whole search, running totals drift by less than this share. Debug builds check it.
pub const ROUNDING: f64 = 1e-8;
/// A new road must be cheaper by this share, so that the one just torn out is not found again.
pub const SHORT_OF_THE_OLD_ROAD: f64 = 2e-5;
/// The same for several roads together, whose costs are summed in single precision.
pub const SHORT_OF_THE_OLD_JUNCTION: f64 = 1e-4;
/// How far along a loose branch other places to join it by are sought, in joints.
pub const BRANCH_REACH: Range<usize> = 30..250;
/// The same for a branch that is led to a meeting place.
pub const MEETING_REACH: usize = 8;
/// How much farther than need be a heavy flow may look for roads with cheaper haul, in cells.
pub const LOOKOUT_CELLS: f32 = 60.0;
pub const MEETING_LOOKOUT_CELLS: f32 = 10.0;
/// The nodes that are tried as a meeting place: so many for the square of the pieces torn out, within bounds.
pub const MEETING_PLACES_ON_TERRAIN: (usize, RangeInclusive<usize>) = (2, 60..=4000);
pub const MEETING_PLACES_ON_LINKS: (usize, RangeInclusive<usize>) = (12, 300..=4000);
/// Repairs of one move that may follow from each other.
pub const MOST_REPAIRS: usize = 12;
/// A branch that finds no road is split at its top, and its parts in turn, so many times.
pub const MOST_SPLITS: usize = 4;
/// The most stretches that a rebuild tears down. Routes on links are cheap, so a shake there takes more.
pub const REBUILT_STRETCHES: usize = 7;
pub const SHAKEN_STRETCHES_ON_LINKS: usize = 12;
/// A shake may cost this share more than what it tore down, before it is polished.
pub const SHAKE_SLACK: f64 = 0.25;
/// One shake in so many upsets the harvest, not the roads.
pub const UPSET_ODDS: u8 = 3;
/// The least factor on a link's cost during a shake, and its range.
pub const SHAKE_BIAS: (f32, f32) = (0.7, 0.6);
/// That noise costs a pass over all links, a step for so many, so larger tables go without.
pub const MOST_SHAKEN_LINKS: usize = 50_000;
pub const LINKS_A_STEP: u64 = 8;
/// The most standing loads that an upset forces in, and the least share of a branch that it forces out.
pub const MOST_FORCED_IN: usize = 4;
pub const LEAST_SHARE_FORCED_OUT: f64 = 0.3;
/// The largest branch that is retimed as a whole, in joints.
pub const LARGEST_BRANCH: usize = 400;
/// The most standing loads that are connected together.
pub const LARGEST_ADOPTION: usize = 16;
/// The poorest of at most this many loads gives way in a full stage; so many are drawn for each.
pub const RIVALS: usize = 12;
pub const DRAWS_A_RIVAL: usize = 8;
/// Haul is overestimated by this factor when judging what clearly pays.
pub const GENEROSITY: f64 = 1.5;

// Seasons

/// A part needs about this share of the road to its nearest neighbour, since a spur serves both its sides.
pub const ROAD_OF_A_PART: f64 = 0.5;
/// One route of winter timber in so many is sought for the season whose roads are dearer on usual
/// ground, if by no more than that factor.
pub const SECOND_BEST_ODDS: u8 = 4;
pub const SECOND_BEST_WITHIN: f64 = 1.5;
/// A branch that turns has at most so many stretches routed again, which may save that share of their cost.
pub const MOST_REROUTED: usize = 16;
pub const SAVED_BY_REROUTING: f64 = 0.1;
/// What a missing m³ of summer timber counts, step by step, in usual prices of a m³.
pub const SHORTFALL_PRICES: [f64; 7] = [0.1, 0.25, 0.5, 1.0, 3.0, 10.0, 1e6];
/// The bonus that meets a stage's summer demand is sought by so many halvings, so many times over.
pub const BONUS_HALVINGS: usize = 16;
pub const BONUS_PASSES: usize = 3;
/// Branches that open between this share of it and the whole are all about as good.
pub const JUST_BELOW: f64 = 0.95;
/// A shake makes up for lost summer timber with at most so many loads, each the cheapest of up to so many.
pub const MOST_SUPPLIES: usize = 6;
pub const SUPPLIERS_COMPARED: usize = 8;

// Smoothing

/// No piece is made shorter than this share of a cell.
pub const SHORTEST_CELLS: f64 = 0.3;
/// A chord is divided into pieces of this share of the longest, which leaves its vertices room to move.
pub const CHORD_PIECE_SHARE: f64 = 0.92;
/// A chord may leave the ground where the road is steeper than this share of its limit.
pub const STEEP_SHARE_OF_LIMIT: f64 = 0.7;
/// How far a vertex is tried sideways, in cells, pass after pass.
pub const EASING_CELLS: [f64; 3] = [0.3, 0.15, 0.08];
/// It is also tried this share of the way to where its pulls balance.
pub const PART_WAY: f64 = 0.4;
/// It moves only by more than this, and for a gain of more than so much road.
pub const LEAST_SHIFT_M: f64 = 0.1;
pub const LEAST_GAIN_M: f64 = 0.02;
/// Corners that turn by more than about 20° are rounded.
pub const CORNER_COSINE: f64 = 0.94;
/// A bend of one radian is worth this many cells of road, so that small savings do not buy wiggles.
pub const BEND_CELLS: f64 = 0.25;
/// A junction moves a few metres a pass, so small networks get many more passes.
pub const LEAST_TRIES_A_PASS: usize = 3000;
