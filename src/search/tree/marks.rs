//! Keeps one byte, the *mark*, for each node of the graph, so that the roads near a place are found fast.
//!
//! A mark tells whether the tree has a joint at the node. If the joint's piece of road is a step to a
//! neighbouring cell, it also gives the heading. Other pieces are listed in `off_grid.rs`.

use crate::graph::stencil::HEADINGS;
use crate::graph::{Course, Node};

/// This marks a node that has no joint. A step is marked by its heading plus 1.
const NO_JOINT: u8 = 0;
/// This marks a joint that has a curve, a link or no road.
const NOT_A_STEP: u8 = HEADINGS as u8 + 1;
/// Marks are read this many at a time, as one `u64`.
const MARKS_PER_WORD: usize = 8;

/// Holds the marks by node. It is padded, so that a whole word can be read from any node on.
pub struct NodeMarks(Vec<u8>);

/// Returns the heading of the step that a mark stands for, or `None` if it stands for no step.
pub fn heading_of_mark(mark: usize) -> Option<usize> {
    mark.checked_sub(1).filter(|&heading| heading < HEADINGS)
}

impl NodeMarks {
    pub fn new(nodes: usize) -> Self {
        Self(vec![NO_JOINT; nodes + MARKS_PER_WORD])
    }

    #[inline]
    pub fn has_joint(&self, node: Node) -> bool {
        self.0[node as usize] != NO_JOINT
    }

    /// Notes that the node has a joint whose road takes that course.
    #[inline]
    pub fn set(&mut self, node: Node, course: Course) {
        self.0[node as usize] = match course {
            Course::Step(heading) => heading + 1,
            Course::Link | Course::Curve(_) => NOT_A_STEP,
        };
    }

    #[inline]
    pub fn clear(&mut self, node: Node) {
        self.0[node as usize] = NO_JOINT;
    }

    /// Calls `visit` for each joint among `count` nodes from `first`, with its offset from `first` and
    /// its mark. Most nodes have no joint, so they are skipped a word at a time.
    #[inline]
    pub fn scan(&self, first: usize, count: usize, mut visit: impl FnMut(usize, u8)) {
        for start in (0..count).step_by(MARKS_PER_WORD) {
            let bytes = self.0[first + start..]
                .first_chunk()
                .expect("the marks are padded");
            let bytes_past_end = MARKS_PER_WORD - (count - start).min(MARKS_PER_WORD);
            let mut word = u64::from_le_bytes(*bytes) & (u64::MAX >> (8 * bytes_past_end));
            while word != 0 {
                let byte = word.trailing_zeros() as usize / 8;
                visit(start + byte, bytes[byte]);
                word &= !(0xff << (8 * byte));
            }
        }
    }
}
