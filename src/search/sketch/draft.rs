//! A *draft* is a sketch as it is stored between annealings: a tree of vertices, and where each lot is loaded.
//!
//! It holds no flows and no costs, so it is cheap to copy and refine. `net.rs` works those out.
//! A *lot* is a load or a group of loads, and an *offer* is one way to cut it (`lots.rs`).

use glam::Vec2;

use super::books::Books;
use super::given::{GivenVertex, ids_by_node};
use super::ids::{LotId, NONE, OfferId, VertexId};
use super::level::Level;
use super::lots::{Lot, LotOffer};
use crate::model::Season;
use crate::search::limit_prices::LimitPrices;

#[derive(Clone)]
pub struct Draft {
    /// The level's given vertices are first. Each vertex comes after its parent, except between
    /// [`Self::apply`] and [`Self::tidied`].
    pub vertices: Vec<DraftVertex>,
    /// Holds an entry for each lot of the level.
    pub assignments: Vec<LotAssignment>,
    /// Annealing has found these prices for the limits of the stages.
    pub limit_prices: LimitPrices,
}

/// Holds a place, from which a straight road leads to the parent, toward a landing.
#[derive(Clone, Copy)]
pub struct DraftVertex {
    pub at: Vec2,
    pub parent: VertexId,
}

/// Says where a lot is loaded, and by which offer it is cut.
#[derive(Clone, Copy)]
pub struct LotAssignment {
    /// This is [`NONE`] while the lot is left standing.
    pub vertex: VertexId,
    pub offer: OfferId,
}

/// A patch holds what annealing has made of one region of a draft. Its new vertices are numbered on from
/// the draft's last.
pub struct Patch {
    pub vertices: Vec<(VertexId, DraftVertex)>,
    pub assignments: Vec<(LotId, LotAssignment)>,
}

impl DraftVertex {
    fn renumbered(self, new_id: impl Fn(VertexId) -> VertexId) -> Self {
        Self {
            parent: new_id(self.parent),
            ..self
        }
    }
}

impl LotAssignment {
    /// This is the assignment of a lot that is not cut.
    pub const STANDING: Self = Self {
        vertex: NONE,
        offer: 0,
    };

    #[inline]
    pub fn is_cut(self) -> bool {
        self.vertex != NONE
    }

    /// Returns the offer by which the lot is cut, or `None` while it is left standing.
    #[inline]
    pub fn chosen_offer(self) -> Option<OfferId> {
        self.is_cut().then_some(self.offer)
    }

    fn renumbered(self, new_id: impl Fn(VertexId) -> VertexId) -> Self {
        Self {
            vertex: new_id(self.vertex),
            ..self
        }
    }
}

/// Returns a renumbering that makes room for `count` vertices before the one numbered `first_moved`.
fn making_room(first_moved: usize, count: usize) -> impl Fn(VertexId) -> VertexId + Copy {
    move |id| {
        if (id as usize) < first_moved {
            id
        } else {
            id + count as VertexId
        }
    }
}

impl Draft {
    /// Returns the draft that has only the given roads, and cuts nothing.
    fn bare<const N: usize>(level: &Level<N>) -> Self {
        let of_given = |&GivenVertex { at, parent, .. }: &GivenVertex| DraftVertex { at, parent };
        Self {
            vertices: level.given.iter().map(of_given).collect(),
            assignments: vec![LotAssignment::STANDING; level.lots.len()],
            limit_prices: LimitPrices::new(&level.empty_ledger),
        }
    }

    /// Returns the draft from which annealing starts: a straight road from each lot to the nearest given
    /// vertex. Every lot is cut whole and as early as it can be, in `season` where it has the choice.
    pub fn star<const N: usize>(level: &Level<N>, season: Season) -> Self {
        let mut draft = Self::bare(level);
        for (index, lot) in level.lots.iter().enumerate() {
            let distance = |&id: &usize| level.given[id].at.distance_squared(lot.centre);
            let nearest = (1..level.given.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let whole_lot = lot.offer_like(&LotOffer {
                least_margin: f32::MIN,
                season,
                ..lot.offers[0]
            });
            draft.assignments[index] = LotAssignment {
                vertex: draft.add_vertex(lot.centre, nearest.map_or(NONE, |id| id as VertexId)),
                offer: whole_lot.unwrap_or(0),
            };
        }
        draft
    }

    fn add_vertex(&mut self, at: Vec2, parent: VertexId) -> VertexId {
        self.vertices.push(DraftVertex { at, parent });
        self.vertices.len() as VertexId - 1
    }

    /// Adds the vertices of another draft from `first` on, and gives their parents new numbers.
    fn copy_vertices(&mut self, other: &Self, first: usize, new_id: impl Fn(VertexId) -> VertexId) {
        let copies = other.vertices[first..].iter();
        self.vertices
            .extend(copies.map(|vertex| vertex.renumbered(&new_id)));
    }

    /// Returns the lots that are cut, each with its assignment.
    pub fn cut_lots<'a, const N: usize>(
        &self,
        level: &'a Level<N>,
    ) -> impl Iterator<Item = (&'a Lot<N>, LotAssignment)> {
        let lots = level.lots.iter().zip(self.assignments.iter().copied());
        lots.filter(|(_, assignment)| assignment.is_cut())
    }

    /// Takes over the changes of a patch, which was begun when the draft had `old_count` vertices. Together
    /// with an earlier patch it may lead roads in a circle; then it changes nothing.
    pub fn apply(&mut self, patch: &Patch, old_count: usize) {
        let new_id = making_room(old_count, self.vertices.len() - old_count);
        let unused = DraftVertex {
            at: Vec2::ZERO,
            parent: NONE,
        };
        let mut vertices = self.vertices.clone();
        for &(id, vertex) in &patch.vertices {
            let index = new_id(id) as usize;
            if index >= vertices.len() {
                vertices.resize(index + 1, unused);
            }
            vertices[index] = vertex.renumbered(new_id);
        }
        if leads_in_circle(&vertices, patch.vertices.iter().map(|&(id, _)| new_id(id))) {
            return;
        }
        self.vertices = vertices;
        for &(lot, assignment) in &patch.assignments {
            self.assignments[lot as usize] = assignment.renumbered(new_id);
        }
    }

    /// Leaves standing each lot that would make an opening unlawful, unless it is lawful in another stage. Lots
    /// from different groups or regions can be lawful each, and not together.
    pub fn make_lawful<const N: usize>(&mut self, level: &Level<N>) {
        if level.empty_openings.is_none() {
            return;
        }
        let mut books = Books::new(level, &self.limit_prices);
        let mut enter = |lot: LotId, offer: OfferId| {
            let is_lawful = books.admit(lot, offer);
            if is_lawful {
                books.restore(lot, None, Some(offer));
            }
            is_lawful
        };
        let assignments = self.assignments.iter_mut().zip(0..);
        let refused = assignments
            .filter(|(assignment, lot)| assignment.is_cut() && !enter(*lot, assignment.offer));
        for (assignment, lot) in Vec::from_iter(refused) {
            let season = level.lot(lot).offer(assignment.offer).season;
            let mut offers = level.lot(lot).offers.iter().zip(0..);
            match offers.find(|&(offer, id)| offer.season == season && enter(lot, id)) {
                Some((_, id)) => assignment.offer = id,
                None => *assignment = LotAssignment::STANDING,
            }
        }
    }

    /// Returns the draft without the new vertices that no timber passes. The rest are numbered lot by lot,
    /// each after its parent. The first `given_count` stay as they are.
    pub fn tidied(&self, given_count: usize) -> Self {
        let mut tidy = Self {
            vertices: self.vertices[..given_count].to_vec(),
            assignments: Vec::with_capacity(self.assignments.len()),
            limit_prices: self.limit_prices.clone(),
        };
        let mut new_ids = Vec::from_iter(0..given_count as VertexId);
        new_ids.resize(self.vertices.len(), NONE);
        let mut unnumbered = Vec::new();
        for assignment in &self.assignments {
            let mut id = assignment.vertex;
            while id != NONE && new_ids[id as usize] == NONE {
                unnumbered.push(id);
                id = self.vertices[id as usize].parent;
            }
            while let Some(id) = unnumbered.pop() {
                let DraftVertex { at, parent } = self.vertices[id as usize];
                new_ids[id as usize] = tidy.add_vertex(at, new_ids[parent as usize]);
            }
            tidy.assignments
                .push(assignment.renumbered(|id| new_ids[id as usize]));
        }
        tidy
    }

    /// Returns the same roads at the next finer level, with a straight spur from each group's vertex to each
    /// of its members. A member that is poorer than the group's offer allows is left standing.
    pub fn refined<const N: usize>(&self, coarse: &Level<N>, fine: &Level<N>) -> Self {
        let fine_given_ids = ids_by_node(&fine.given);
        let new_id = |id: VertexId| match coarse.given.get(id as usize) {
            Some(given) => fine_given_ids[&given.node],
            None => id + (fine.given.len() - coarse.given.len()) as VertexId,
        };
        let mut draft = Self::bare(fine);
        draft.limit_prices = self.limit_prices.clone();
        draft.copy_vertices(self, coarse.given.len(), new_id);
        for (group, assignment) in self.cut_lots(coarse) {
            let group_at = self.vertices[assignment.vertex as usize].at;
            for &member in &group.members {
                let lot = fine.lot(member);
                let mut wanted = *group.offer(assignment.offer);
                // The offers of a group follow the turns of its loads, but a single load is cut when its offer says.
                if lot.members.is_empty() {
                    let Some(stage) = fine.turns.stage_of(lot.loads[0], wanted.stage) else {
                        continue;
                    };
                    wanted.stage = stage;
                }
                if let Some(offer) = lot.offer_like(&wanted) {
                    let vertex =
                        draft.add_vertex(lot.within_range(group_at), new_id(assignment.vertex));
                    draft.assignments[member as usize] = LotAssignment { vertex, offer };
                }
            }
        }
        draft.tidied(fine.given.len())
    }
}

/// Returns whether the way out from any of `starts` comes back to a vertex that it has passed.
fn leads_in_circle(vertices: &[DraftVertex], starts: impl Iterator<Item = VertexId>) -> bool {
    // A walk marks its vertices with its start, and stops at any that an earlier walk has marked.
    let mut reached_from = vec![NONE; vertices.len()];
    for start in starts {
        let mut id = start;
        while id != NONE && reached_from[id as usize] == NONE {
            reached_from[id as usize] = start;
            id = vertices[id as usize].parent;
            if reached_from[id as usize] == start {
                return true;
            }
        }
    }
    false
}
