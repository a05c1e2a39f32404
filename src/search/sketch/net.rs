//! A *net* is a sketch under annealing: a tree of straight roads with its flows, its running cost and undo.
//!
//! Each vertex has one road, which leads to its parent and so toward a landing. Those roads are its *way out*.
//! Each lot (a load or a group of loads) that is cut is assigned to a vertex, where its timber enters the roads.
//!
//! The edits here keep the cost up to date, but not the flows: a move that links a road or assigns a lot
//! also shifts the timber. Each edit first saves what it changes in a *journal*, so a move can be rolled back.
//!
//! A lot that changes its offer is entered in the `books` only at the end of the move. Most moves take a lot off
//! its road and put it back with the same offer, and those then cost nothing there.

use glam::Vec2;

use super::books::Books;
use super::chord::Chord;
use super::draft::{Draft, LotAssignment};
use super::ids::{LotId, NONE, OfferId, VertexId};
use super::level::Level;
use super::lots::LotOffer;
use super::prices::Quote;
use super::timber::Timber;
use crate::model::Outlay;

/// This ends the list of the lots at a vertex.
const NO_LOT: LotId = LotId::MAX;

/// Holds a place, and the road from it to its parent.
#[derive(Clone, Copy)]
pub struct NetVertex<const N: usize> {
    /// Holds the measures of the road. It is zero for a given road, which is priced by its piece.
    pub chord: Chord,
    pub at: Vec2,
    /// This is [`NONE`] at a landing, and at the top of a branch that a move has cut loose.
    pub parent: VertexId,
    first_child: VertexId,
    /// This is the next child of the same parent. In a vacant vertex it is the next vacant one.
    next_sibling: VertexId,
    first_lot: LotId,
    /// The road carries this timber.
    pub timber: Timber<N>,
    /// This is the price of the road for that timber.
    pub quote: Quote,
    /// This is the cost of hauling a discounted unit from here to the landing. It serves only for estimates,
    /// and is refreshed once in each pass.
    pub haul_out: f32,
    /// A vertex is *free* if this annealer may move or remove it. Given vertices and those of other regions are not.
    pub is_free: bool,
}

/// Holds what a net knows of one lot.
#[derive(Clone, Copy)]
struct LotState {
    assignment: LotAssignment,
    /// The books hold the lot by this offer.
    booked: Option<OfferId>,
    /// This is the next lot at the same vertex.
    next_lot: LotId,
    /// This is the cost of fetching the lot to its vertex, less its worth.
    cost: f32,
}

/// Marks a state to which a net can be rolled back, until the next [`Net::commit`].
#[derive(Clone, Copy)]
pub struct NetCheckpoint {
    totals: NetTotals,
    vertex_count: usize,
    vertex_journal_len: usize,
    lot_journal_len: usize,
}

/// Holds the values that a checkpoint copies, and that therefore need no journal.
#[derive(Clone, Copy)]
struct NetTotals {
    /// This is the sum of the costs of all roads, lots, set-ups and edges, and of the penalty of the limits.
    cost: f64,
    /// This starts the list of removed vertices, whose numbers are used again.
    first_vacant: VertexId,
}

#[derive(Clone)]
pub struct Net<'a, const N: usize> {
    pub level: &'a Level<'a, N>,
    vertices: Vec<NetVertex<N>>,
    lots: Vec<LotState>,
    totals: NetTotals,
    pub books: Books<'a, N>,
    /// These lots have been assigned since they were last booked.
    unbooked: Vec<LotId>,
    /// These lots have been booked anew since their openings were last found lawful.
    unchecked: Vec<LotId>,
    /// Under a budget, a unit of money that is spent on construction in a stage counts this much more. Roads
    /// change too often to be booked, so these prices hold for as long as the net does.
    build_surcharges: Option<[f32; N]>,
    vertex_journal: Vec<(VertexId, NetVertex<N>)>,
    lot_journal: Vec<(LotId, LotState)>,
}

impl<const N: usize> NetVertex<N> {
    const VACANT: Self = Self {
        chord: Chord::ZERO,
        at: Vec2::ZERO,
        parent: NONE,
        first_child: NONE,
        next_sibling: NONE,
        first_lot: NO_LOT,
        timber: Timber::ZERO,
        quote: Quote {
            cost: 0.0,
            haul: 0.0,
            build: 0.0,
        },
        haul_out: 0.0,
        is_free: false,
    };

    pub fn is_leaf(&self) -> bool {
        self.first_child == NONE
    }

    pub fn has_lots(&self) -> bool {
        self.first_lot != NO_LOT
    }
}

impl<const N: usize> std::ops::Index<VertexId> for Net<'_, N> {
    type Output = NetVertex<N>;

    #[inline]
    fn index(&self, id: VertexId) -> &NetVertex<N> {
        &self.vertices[id as usize]
    }
}

// These methods set a net up and read it.
impl<'a, const N: usize> Net<'a, N> {
    /// Works out the flows and the cost of a draft. The vertices keep their numbers, and none is free.
    pub fn new(level: &'a Level<'a, N>, draft: &Draft) -> Self {
        let mut net = Self::without_roads(level, draft);
        for (assignment, lot) in draft.assignments.iter().zip(0..) {
            if assignment.is_cut() {
                net.assign(lot, assignment.vertex, assignment.offer);
                net.gather(assignment.vertex, net.offer(lot).timber);
                net.book_changes();
                net.commit();
            }
        }
        // Children come after their parents, so going backward each vertex has all its timber when it is priced.
        for id in (1..net.len()).rev() {
            let parent = draft.vertices[id as usize].parent;
            if parent == NONE {
                net.set_timber(id, net[id].timber);
            } else {
                net.link(id, parent);
                net.gather(parent, net[id].timber);
            }
            net.commit();
        }
        net.refresh_hauls(&Vec::from_iter(1..net.len()));
        if net.books.ledger.has_budget() {
            net.book_construction();
        }
        net
    }

    /// Books what the roads cost to build.
    fn book_construction(&mut self) {
        self.totals.cost -= self.books.penalty();
        for vertex in &self.vertices {
            if let Some(stage) = vertex.timber.first_stage() {
                self.books.ledger.spend(
                    Outlay {
                        stage,
                        money: vertex.quote.build.into(),
                    },
                    1.0,
                );
            }
        }
        self.totals.cost += self.books.penalty();
    }

    /// Readies the net for so many annealers, which will work on copies of it side by side. From then on only
    /// changes of its cost have a meaning.
    pub fn prepare_for(&mut self, annealer_count: usize) {
        self.books.share_among(annealer_count);
        if self.books.ledger.has_budget() {
            self.build_surcharges = Some(self.books.build_surcharges());
            for id in 1..self.len() {
                self.reprice(id);
            }
        }
    }

    /// Returns a net that has the places of the draft's vertices, but no roads, and cuts nothing.
    fn without_roads(level: &'a Level<'a, N>, draft: &Draft) -> Self {
        let books = Books::new(level, &draft.limit_prices);
        let vertices = draft.vertices.iter().map(|vertex| NetVertex {
            at: vertex.at,
            ..NetVertex::VACANT
        });
        let standing = LotState {
            assignment: LotAssignment::STANDING,
            booked: None,
            next_lot: NO_LOT,
            cost: 0.0,
        };
        Self {
            level,
            vertices: vertices.collect(),
            lots: vec![standing; level.lots.len()],
            totals: NetTotals {
                cost: books.penalty(),
                first_vacant: NONE,
            },
            books,
            unbooked: Vec::new(),
            unchecked: Vec::new(),
            build_surcharges: None,
            vertex_journal: Vec::new(),
            lot_journal: Vec::new(),
        }
    }

    /// Adds timber to a vertex whose road is not yet priced.
    fn gather(&mut self, id: VertexId, timber: Timber<N>) {
        self.vertices[id as usize].timber = self[id].timber.plus(timber);
    }

    pub fn set_free(&mut self, id: VertexId) {
        self.vertices[id as usize].is_free = true;
    }

    /// Works out `haul_out` for the vertices, each of which must come after its parent.
    pub fn refresh_hauls(&mut self, top_down: &[VertexId]) {
        for &id in top_down {
            self.vertices[id as usize].haul_out =
                self[self[id].parent].haul_out + self[id].quote.haul;
        }
    }

    /// Returns the number of vertices, with the vacant ones and the placeholder for [`NONE`].
    pub fn len(&self) -> VertexId {
        self.vertices.len() as VertexId
    }

    /// Returns what annealing minimises: the npv negated, plus the penalty of the stage limits.
    #[inline]
    pub fn cost(&self) -> f64 {
        self.totals.cost
    }

    /// Returns whether the vertex is a landing or lies on a given road. That is also true of [`NONE`].
    #[inline]
    pub fn is_given(&self, id: VertexId) -> bool {
        (id as usize) < self.level.given.len()
    }

    /// Returns whether roads and lots may be attached to the vertex, which they may not in another region.
    #[inline]
    pub fn may_join(&self, id: VertexId) -> bool {
        self[id].is_free || self.is_given(id)
    }

    /// Returns the place at which the vertex's road ends.
    #[inline]
    pub fn parent_at(&self, id: VertexId) -> Vec2 {
        self[self[id].parent].at
    }

    #[inline]
    pub fn children(&self, id: VertexId) -> impl Iterator<Item = VertexId> {
        std::iter::successors(Some(self[id].first_child), |&child| {
            Some(self[child].next_sibling)
        })
        .take_while(|&child| child != NONE)
    }

    /// Returns the vertex's child if it has exactly one.
    #[inline]
    pub fn only_child(&self, id: VertexId) -> Option<VertexId> {
        let child = self[id].first_child;
        (child != NONE && self[child].next_sibling == NONE).then_some(child)
    }

    /// Returns the lots that are loaded at the vertex.
    #[inline]
    pub fn lots_at(&self, id: VertexId) -> impl Iterator<Item = LotId> {
        let unless_end = |lot: LotId| (lot != NO_LOT).then_some(lot);
        std::iter::successors(unless_end(self[id].first_lot), move |&lot| {
            unless_end(self.lots[lot as usize].next_lot)
        })
    }

    /// Returns the vertex and its ancestors, up to a landing or to the top of a loose branch.
    #[inline]
    pub fn way_out(&self, id: VertexId) -> impl Iterator<Item = VertexId> {
        std::iter::successors(Some(id), |&id| Some(self[id].parent)).take_while(|&id| id != NONE)
    }

    #[inline]
    pub fn assignment(&self, lot: LotId) -> LotAssignment {
        self.lots[lot as usize].assignment
    }

    /// Returns the offer by which the lot is cut.
    #[inline]
    pub fn offer(&self, lot: LotId) -> &'a LotOffer<N> {
        self.level.lot(lot).offer(self.assignment(lot).offer)
    }

    /// Returns whether a lot at the vertex, other than `except`, pays for the set-up that the offer needs.
    #[inline]
    pub fn is_set_up_for(&self, id: VertexId, offer: &LotOffer<N>, except: Option<LotId>) -> bool {
        self.lots_at(id)
            .any(|lot| Some(lot) != except && offer.shares_setup_with(self.offer(lot)))
    }

    /// Returns the cost of the set-up that only this lot needs. The lot must be cut.
    #[inline]
    fn own_setup_cost(&self, lot: LotId) -> f64 {
        let offer = self.offer(lot);
        if offer.setup == 0.0 || self.is_set_up_for(self.assignment(lot).vertex, offer, Some(lot)) {
            0.0
        } else {
            offer.setup.into()
        }
    }

    /// Returns what the road from a vertex would cost if it carried this timber.
    #[inline]
    pub fn quote(&self, id: VertexId, timber: &Timber<N>) -> Quote {
        let mut quote = match self.level.given.get(id as usize) {
            Some(given) => self.level.prices.of_piece(&given.piece, timber),
            None => self.level.prices.of_chord(self[id].chord, timber),
        };
        if let Some(surcharges) = &self.build_surcharges
            && let Some(stage) = timber.first_stage()
        {
            quote.cost += surcharges[stage] * quote.build;
        }
        quote
    }
}

// These methods keep the journals.
impl<const N: usize> Net<'_, N> {
    #[inline]
    pub fn checkpoint(&self) -> NetCheckpoint {
        NetCheckpoint {
            totals: self.totals,
            vertex_count: self.vertices.len(),
            vertex_journal_len: self.vertex_journal.len(),
            lot_journal_len: self.lot_journal.len(),
        }
    }

    /// Undoes every edit since the checkpoint.
    #[inline]
    pub fn roll_back(&mut self, to: &NetCheckpoint) {
        for (id, old) in self.vertex_journal.drain(to.vertex_journal_len..).rev() {
            self.vertices[id as usize] = old;
        }
        for (lot, old) in self.lot_journal.drain(to.lot_journal_len..).rev() {
            let undone = std::mem::replace(&mut self.lots[lot as usize], old);
            // No checkpoint holds a copy of the books, so they follow the lots back.
            if undone.booked != old.booked {
                self.books.restore(lot, undone.booked, old.booked);
            }
        }
        self.vertices.truncate(to.vertex_count);
        self.totals = to.totals;
    }

    /// Makes the edits so far final. No earlier checkpoint may be used after this.
    #[inline]
    pub fn commit(&mut self) {
        self.vertex_journal.clear();
        self.lot_journal.clear();
        self.unbooked.clear();
        self.unchecked.clear();
    }

    /// Keeps a change if it returns true and saves more than `least_gain`, which may be negative.
    /// Rolls it back otherwise. Returns whether it was kept.
    #[inline]
    pub fn keep_if_gains(
        &mut self,
        least_gain: f64,
        change: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let start = self.checkpoint();
        let cost_before = self.cost();
        let is_kept = change(self) && self.cost() < cost_before - least_gain;
        if !is_kept {
            self.roll_back(&start);
        }
        is_kept
    }

    /// Saves the vertex in the journal, and returns it to be changed.
    #[inline]
    fn edit_vertex(&mut self, id: VertexId) -> &mut NetVertex<N> {
        self.vertex_journal.push((id, self[id]));
        &mut self.vertices[id as usize]
    }

    /// Saves the lot's state in the journal, and returns it to be changed.
    #[inline]
    fn edit_lot(&mut self, lot: LotId) -> &mut LotState {
        self.lot_journal.push((lot, self.lots[lot as usize]));
        &mut self.lots[lot as usize]
    }
}

// These methods edit the roads and the lots.
impl<const N: usize> Net<'_, N> {
    /// Adds a free vertex that has no road yet.
    pub fn add(&mut self, at: Vec2, timber: Timber<N>, haul_out: f32) -> VertexId {
        let mut id = self.totals.first_vacant;
        if id == NONE {
            id = self.len();
            self.vertices.push(NetVertex::VACANT);
        } else {
            self.totals.first_vacant = self[id].next_sibling;
        }
        *self.edit_vertex(id) = NetVertex {
            at,
            timber,
            haul_out,
            is_free: true,
            ..NetVertex::VACANT
        };
        id
    }

    /// Removes a vertex and its road. No other road and no lot may still lead to it.
    pub fn remove(&mut self, id: VertexId) {
        self.unlink(id);
        let next_vacant = std::mem::replace(&mut self.totals.first_vacant, id);
        *self.edit_vertex(id) = NetVertex {
            next_sibling: next_vacant,
            ..NetVertex::VACANT
        };
    }

    /// Prices the vertex's road again. The vertex must already be in the journal.
    #[inline]
    fn reprice(&mut self, id: VertexId) {
        let quote = self.quote(id, &self[id].timber);
        let old = std::mem::replace(&mut self.vertices[id as usize].quote, quote);
        self.totals.cost += f64::from(quote.cost) - f64::from(old.cost);
    }

    /// Measures and prices the vertex's road again. The vertex must already be in the journal.
    #[inline]
    fn remeasure(&mut self, id: VertexId) {
        self.vertices[id as usize].chord = self.level.field.chord(self[id].at, self.parent_at(id));
        self.reprice(id);
    }

    /// Sets the timber on the road from one vertex, and on no other.
    #[inline]
    pub fn set_timber(&mut self, id: VertexId, timber: Timber<N>) {
        self.edit_vertex(id).timber = timber;
        self.reprice(id);
    }

    /// Makes timber that entered the roads at `from` enter them at `to`. Either may be [`NONE`], to add
    /// the timber or to take it away. Only the roads before the two ways out meet are touched.
    pub fn shift_timber(&mut self, timber: Timber<N>, mut from: VertexId, mut to: VertexId) {
        while from != to {
            // Flows grow toward the landing, so the way with less timber has not yet reached the meeting.
            let is_old_way_behind =
                to == NONE || (from != NONE && self[from].timber.total <= self[to].timber.total);
            let (id, sign) = if is_old_way_behind {
                (&mut from, -1.0)
            } else {
                (&mut to, 1.0)
            };
            self.set_timber(*id, self[*id].timber.plus_times(timber, sign));
            *id = self[*id].parent;
        }
    }

    /// Lays a road from a vertex that has none. The timber on the parent's way out stays as it is.
    #[inline]
    pub fn link(&mut self, id: VertexId, parent: VertexId) {
        let chord = if self.is_given(id) {
            Chord::ZERO
        } else {
            self.level.field.chord(self[id].at, self[parent].at)
        };
        self.link_measured(id, parent, chord);
    }

    /// Does what [`Self::link`] does, for a road whose chord is known.
    #[inline]
    pub fn link_measured(&mut self, id: VertexId, parent: VertexId, chord: Chord) {
        let next_sibling = std::mem::replace(&mut self.edit_vertex(parent).first_child, id);
        let vertex = self.edit_vertex(id);
        vertex.parent = parent;
        vertex.next_sibling = next_sibling;
        vertex.chord = chord;
        self.reprice(id);
    }

    /// Takes away the road from a vertex. The timber on the parent's way out stays as it is.
    pub fn unlink(&mut self, id: VertexId) {
        let NetVertex {
            parent,
            next_sibling,
            quote,
            ..
        } = self[id];
        let previous_sibling = self
            .children(parent)
            .find(|&child| self[child].next_sibling == id);
        match previous_sibling {
            Some(previous) => self.edit_vertex(previous).next_sibling = next_sibling,
            None => self.edit_vertex(parent).first_child = next_sibling,
        }
        let vertex = self.edit_vertex(id);
        vertex.parent = NONE;
        vertex.next_sibling = NONE;
        vertex.chord = Chord::ZERO;
        vertex.quote = Quote::default();
        self.totals.cost -= f64::from(quote.cost);
    }

    /// Moves a vertex, with the ends of its roads. The place must be in the range of all its lots.
    pub fn move_to(&mut self, id: VertexId, at: Vec2) {
        self.edit_vertex(id).at = at;
        if self[id].parent != NONE {
            self.remeasure(id);
        }
        let mut child = self[id].first_child;
        while child != NONE {
            self.edit_vertex(child);
            self.remeasure(child);
            child = self[child].next_sibling;
        }
        let mut lot = self[id].first_lot;
        while lot != NO_LOT {
            self.edit_lot(lot);
            self.revalue(lot);
            lot = self.lots[lot as usize].next_lot;
        }
    }

    /// Loads a lot at a vertex, or leaves it standing if that is [`NONE`]. The timber on the roads stays as it is.
    pub fn assign(&mut self, lot: LotId, vertex: VertexId, offer: OfferId) {
        let old = self.lots[lot as usize];
        if old.assignment.is_cut() {
            self.totals.cost -= self.own_setup_cost(lot);
            let previous_lot = self
                .lots_at(old.assignment.vertex)
                .find(|&other| self.lots[other as usize].next_lot == lot);
            match previous_lot {
                Some(previous) => self.edit_lot(previous).next_lot = old.next_lot,
                None => self.edit_vertex(old.assignment.vertex).first_lot = old.next_lot,
            }
        }
        let next_lot = if vertex == NONE {
            NO_LOT
        } else {
            std::mem::replace(&mut self.edit_vertex(vertex).first_lot, lot)
        };
        let state = self.edit_lot(lot);
        state.assignment = LotAssignment { vertex, offer };
        state.next_lot = next_lot;
        if vertex != NONE {
            self.totals.cost += self.own_setup_cost(lot);
        }
        if self.level.has_limits {
            self.unbooked.push(lot);
        }
        self.revalue(lot);
    }

    /// Enters in the books every lot that has changed its offer, and adds what that costs.
    #[inline]
    pub fn book_changes(&mut self) {
        while let Some(lot) = self.unbooked.pop() {
            // The lot is in the journal already, since it has been assigned.
            let state = &mut self.lots[lot as usize];
            let chosen = state.assignment.chosen_offer();
            let booked = std::mem::replace(&mut state.booked, chosen);
            if booked != chosen {
                self.totals.cost += self.books.rebook(lot, booked, chosen);
                self.unchecked.push(lot);
            }
        }
    }

    /// Books the changes, and returns whether their openings are lawful.
    #[inline]
    pub fn is_lawful(&mut self) -> bool {
        self.book_changes();
        while let Some(&lot) = self.unchecked.last() {
            if !self.books.is_lawful(lot) {
                return false;
            }
            self.unchecked.pop();
        }
        true
    }

    /// Works out the lot's cost again. Its state must already be in the journal.
    #[inline]
    fn revalue(&mut self, lot: LotId) {
        let cost = match self.assignment(lot).vertex {
            NONE => 0.0,
            vertex => {
                let offer = self.offer(lot);
                let cells = self.level.lot(lot).mean_distance(self[vertex].at);
                offer.fetching_per_cell * cells - offer.worth
            }
        };
        let old_cost = std::mem::replace(&mut self.lots[lot as usize].cost, cost);
        self.totals.cost += f64::from(cost) - f64::from(old_cost);
    }
}
