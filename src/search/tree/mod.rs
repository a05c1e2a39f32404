//! Holds the network that the search works on: one tree of roads for each landing, with its flows and its npv.
//!
//! | term | meaning |
//! | --- | --- |
//! | joint | a node of the graph that the tree uses, with the piece of road that leads on from it |
//! | slot | the index of a joint in the tree's store |
//! | parent, child | the next joint toward the landing, and a joint whose piece leads to this one |
//! | way out | the joints from one joint to its landing |
//! | stretch end | a joint where the flow may change: a landing, a dead end, a junction or a loading point |
//! | stretch | the unbranched road from one stretch end to the next |
//! | segment | a part of a stretch that has one status and one class |
//! | loose | said of a branch or a load that has lost its way out, in the middle of a move |
//! | anchor | the joint at which the timber of something loose still counts as entering the tree |
//!
//! `store` holds the data and makes the smallest changes, all of which can be undone. `surgery` builds
//! larger changes from those, `segments` settles the classes, and `layout` answers questions of geometry.

mod crowding;
mod flow;
mod layout;
mod marks;
mod off_grid;
mod segments;
mod store;
mod surgery;

pub use crowding::Crowding;
pub use flow::Flow;
pub use layout::Layout;
pub use store::{Checkpoint, NO_SLOT, Slot, Tree};
pub use surgery::{Loose, Route, RoutePiece};
