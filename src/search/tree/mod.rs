//! The network under search: a tree per landing, with its flows and its npv.

mod flow;
mod joints;
mod layout;
mod off_grid;
mod segments;
mod surgery;

pub use flow::Flow;
pub use joints::{Checkpoint, NO_SLOT, Slot, Tree};
pub use layout::Layout;
pub use surgery::{Loose, Route, RoutePiece};
