//! Keeps a finished plan within the budget for construction.
//!
//! A search keeps the budget for the roads as it knows them. Smoothing them and fitting their heights nearly
//! always makes them cheaper, but it need not. The harvest is then mended under a slightly smaller budget.

use crate::accounts::Plan;
use crate::model::Rates;

/// The budget is made smaller at most this often.
const MOST_TRIES: usize = 4;
/// It shrinks by this share more than the plan was over it, and by twice as much with each try.
const LEAST_MARGIN: f64 = 0.002;

/// Returns `first` if its plan keeps the budget. Otherwise it returns the best of what `replan` makes under ever
/// smaller budgets, which may still be over it where fixed roads alone cost too much.
pub fn within_budget<T>(
    rates: &Rates,
    first: T,
    plan_of: impl Fn(&T) -> &Plan,
    mut replan: impl FnMut(&T, &Rates) -> T,
) -> T {
    let mut best = first;
    let mut margin = 0.0;
    for _ in 0..MOST_TRIES {
        let Some(overrun) = plan_of(&best).share_over_budget() else {
            break;
        };
        margin = 2.0 * margin + overrun + LEAST_MARGIN;
        let mut tighter = rates.clone();
        tighter.stage_limits.scale_budget(1.0 / (1.0 + margin));
        let next = replan(&best, &tighter);
        if plan_of(&next).merit > plan_of(&best).merit {
            best = next;
        }
    }
    best
}
