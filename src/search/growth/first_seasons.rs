//! Guesses the season of each load before there are any roads.
//!
//! A load is *flexible* if it may go in either season. A few scattered summer loads would make most roads
//! all-season, so the flexible ones are not judged one by one. Those nearest to the landings start in summer,
//! and the rest in winter.

use fastrand::Rng;

use super::nearest::NearestSources;
use crate::model::{Piece, Resource, Season};
use crate::search::context::Context;
use crate::search::tuning::Switch;

/// Returns the season in which each load starts.
///
/// Without noise, the flexible loads all take the season that seems cheaper. With noise, a random share of
/// them take summer. In both cases enough of them take summer to meet the demand for summer timber.
pub fn first_seasons(context: &Context, random: &mut Rng, noise: f32) -> Vec<Season> {
    let rates = context.task.rates;
    let loads = context.task.loads;
    let mut seasons: Vec<_> = loads
        .iter()
        .map(|load| load.season.unwrap_or_default())
        .collect();
    let is_flexible = |&load: &usize| context.is_candidate[load] && rates.is_flexible(&loads[load]);
    let mut flexible: Vec<_> = (0..loads.len()).filter(is_flexible).collect();
    if flexible.is_empty() || !context.task.tuning.is_on(Switch::FirstSeasons) {
        return seasons;
    }
    let total_cost = |season| -> f64 {
        let costs = flexible
            .iter()
            .map(|&load| rough_cost(context, load, season));
        costs.sum()
    };
    let summer_share = if noise > 0.0 {
        // A quarter of the draws fall below 0 and a quarter above 1, which gives all loads one season.
        2.0 * random.f64() - 0.5
    } else if total_cost(Season::Summer) <= total_cost(Season::Winter) {
        1.0
    } else {
        0.0
    };
    let efforts = NearestSources::from_landings(context).efforts;
    flexible.sort_by(|&a, &b| efforts[a].total_cmp(&efforts[b]));
    let mut wanted_m3 = summer_timber_wanted_m3(context);
    for (rank, &load) in flexible.iter().enumerate() {
        let stage = loads[load].earliest_stage;
        let is_beyond_share = rank as f64 >= summer_share * flexible.len() as f64;
        // Every flexible load has summer so far, since that is the default season.
        if wanted_m3[stage] <= 0.0 && is_beyond_share {
            seasons[load] = Season::Winter;
        }
        wanted_m3[stage] -= loads[load].volume_m3;
    }
    seasons
}

/// Estimates what a load costs in a season, from a road to its nearest neighbour and from storage.
fn rough_cost(context: &Context, index: usize, season: Season) -> f64 {
    let rates = context.task.rates;
    let load = &context.task.loads[index];
    let nearest_neighbour = context.neighbours.0[index].first();
    let effort_m = nearest_neighbour.map_or(0.0, |&(_, effort_m)| effort_m.into());
    let road = Piece::new_road(effort_m, effort_m, 0.0);
    let is_part_of_stand = load.spread.is_some();
    let road_share = if is_part_of_stand {
        context.task.tuning.growth.road_share_of_part
    } else {
        1.0
    };
    road_share * rates.cost(&road, &rates.traffic(&[load.volume_m3], season))
        + rates.storage_cost(load.volume_m3, season)
}

/// Returns the summer timber that each stage still wants, after the loads that can go only in summer.
fn summer_timber_wanted_m3(context: &Context) -> Vec<f64> {
    let rates = context.task.rates;
    let summer_timber = Resource::TimberIn(Season::Summer);
    let mut wanted_m3 = vec![rates.stage_limits.wanted_of(summer_timber); rates.stage_count()];
    for load in context.task.loads {
        if load.season == Some(Season::Summer) {
            wanted_m3[load.earliest_stage] -= load.volume_m3;
        }
    }
    wanted_m3
}
