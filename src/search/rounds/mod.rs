//! The steps from which every search is put together: grow a tree or take up a design, decide its harvest,
//! improve it in rounds of moves, and finish it.
//!
//! Each step acts on a pool of workers, which all hold the same tree. `strategy.rs`, `sketching.rs`,
//! `revising.rs` and `frozen.rs` choose the steps and their order.

mod descent;
mod harvest;
mod improving;
mod starting;
mod timetabling;

pub use harvest::{
    adopt_all, adopt_in_reach, learn_what_is_crowded_out, look_again, meet_demands_and_drop_losers,
    reconsider, start_harvest,
};
pub use improving::{improve, improve_for};
pub use starting::{Care, finish, grow, take_up};
pub use timetabling::StartingHarvest;
