//! A sketch under search: a tree of straight roads between free places, with its flows, its cost and undo.

use glam::Vec2;

use super::field::Chord;
use super::level::Level;
use super::lots::Offer;
use super::prices::{Quote, Timber};
use crate::model::Ledger;

pub type Id = u32;
pub const NONE: Id = 0;
const NO_LOT: u32 = u32::MAX;

/// A place, and the road that leads on from it.
#[derive(Clone, Copy)]
pub struct Vertex<const N: usize> {
    pub chord: Chord,
    pub at: Vec2,
    pub parent: Id,
    child: Id,
    sibling: Id,
    lot: u32,
    pub timber: Timber<N>,
    pub quote: Quote,
    /// Of a discounted unit from here to the landing, as it was when last worked out.
    pub haul_out: f32,
    /// Whether this search may change it.
    pub is_free: bool,
}

#[derive(Clone, Copy)]
pub struct LotAssignment {
    /// [`NONE`] while the lot is left standing.
    pub vertex: Id,
    pub offer: u16,
    next: u32,
    /// Of fetching it, less its worth.
    cost: f32,
}

#[derive(Clone, Copy)]
pub struct Checkpoint {
    totals: Totals,
    lengths: [usize; 3],
}

#[derive(Clone, Copy)]
struct Totals {
    cost: f64,
    /// What the stage limits count against the net.
    penalty: f64,
    vacant: Id,
}

#[derive(Clone)]
pub struct Net<'a, const N: usize> {
    pub level: &'a Level<'a, N>,
    vertices: Vec<Vertex<N>>,
    assignments: Vec<LotAssignment>,
    totals: Totals,
    ledger: Ledger<'a>,
    /// So many searches share the stage limits. Each takes the others to do as it does, so it books every
    /// change this many times and bears this share of the penalty.
    searches: f64,
    old_vertices: Vec<(Id, Vertex<N>)>,
    old_assignments: Vec<(u32, LotAssignment)>,
}

impl LotAssignment {
    /// Returns the offer by which the lot is cut, or `None` while it is left standing.
    #[inline]
    fn chosen_offer(self) -> Option<u16> {
        (self.vertex != NONE).then_some(self.offer)
    }
}

impl<const N: usize> Vertex<N> {
    const VACANT: Self = Self {
        chord: Chord::ZERO,
        at: Vec2::ZERO,
        parent: NONE,
        child: NONE,
        sibling: NONE,
        lot: NO_LOT,
        timber: Timber::ZERO,
        quote: Quote {
            cost: 0.0,
            haul: 0.0,
        },
        haul_out: 0.0,
        is_free: false,
    };

    pub fn is_leaf(&self) -> bool {
        self.child == NONE
    }

    pub fn has_lots(&self) -> bool {
        self.lot != NO_LOT
    }
}

impl<const N: usize> std::ops::Index<Id> for Net<'_, N> {
    type Output = Vertex<N>;

    #[inline]
    fn index(&self, id: Id) -> &Vertex<N> {
        &self.vertices[id as usize]
    }
}

impl<'a, const N: usize> Net<'a, N> {
    /// Of a draft's vertices and assignments. The vertices keep their numbers, and none is free.
    pub fn new(
        level: &'a Level<'a, N>,
        vertices: &[(Vec2, Id)],
        assignments: &[(Id, u16)],
    ) -> Self {
        let ledger = level.prices.rates.ledger();
        let penalty = ledger
            .accounts()
            .map(|account| level.prices.penalty(account))
            .sum();
        let mut net = Self {
            level,
            vertices: vertices
                .iter()
                .map(|&(at, _)| Vertex {
                    at,
                    ..Vertex::VACANT
                })
                .collect(),
            assignments: vec![
                LotAssignment {
                    vertex: NONE,
                    offer: 0,
                    next: NO_LOT,
                    cost: 0.0
                };
                level.lots.len()
            ],
            totals: Totals {
                cost: 0.0,
                penalty,
                vacant: NONE,
            },
            ledger,
            searches: 1.0,
            old_vertices: Vec::new(),
            old_assignments: Vec::new(),
        };
        for (lot, &(vertex, offer)) in assignments.iter().enumerate().filter(|own| own.1.0 != NONE)
        {
            net.assign(lot as u32, vertex, offer);
            let own = &mut net.vertices[vertex as usize];
            own.timber = own
                .timber
                .plus(level.lots[lot].offers[offer as usize].timber, 1.0);
            net.commit();
        }
        for (id, &(_, parent)) in vertices.iter().enumerate().skip(1).rev() {
            if parent == NONE {
                net.set_timber(id as Id, net.vertices[id].timber);
            } else {
                net.link(id as Id, parent);
                net.vertices[parent as usize].timber =
                    net[parent].timber.plus(net.vertices[id].timber, 1.0);
            }
            net.commit();
        }
        net.work_out_hauls(&Vec::from_iter(1..net.len()));
        net
    }

    pub fn len(&self) -> Id {
        self.vertices.len() as Id
    }

    pub fn set_free(&mut self, id: Id) {
        self.vertices[id as usize].is_free = true;
    }

    pub fn share_limits_among(&mut self, searches: usize) {
        self.totals.penalty *= self.searches / searches as f64;
        self.searches = searches as f64;
    }

    /// The npv, negated.
    #[inline]
    pub fn cost(&self) -> f64 {
        self.totals.cost + self.totals.penalty
    }

    #[inline]
    pub fn is_given(&self, id: Id) -> bool {
        (id as usize) < self.level.given.len()
    }

    #[inline]
    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(self[id].child), |&child| Some(self[child].sibling))
            .take_while(|&child| child != NONE)
    }

    #[inline]
    pub fn only_child(&self, id: Id) -> Option<Id> {
        Some(self[id].child).filter(|&child| child != NONE && self[child].sibling == NONE)
    }

    #[inline]
    pub fn lots_at(&self, id: Id) -> impl Iterator<Item = u32> {
        let present = |lot: u32| (lot != NO_LOT).then_some(lot);
        std::iter::successors(present(self[id].lot), move |&lot| {
            present(self.assignments[lot as usize].next)
        })
    }

    #[inline]
    pub fn way_out(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&id| Some(self[id].parent)).take_while(|&id| id != NONE)
    }

    #[inline]
    pub fn assignment(&self, lot: u32) -> LotAssignment {
        self.assignments[lot as usize]
    }

    /// The one that it is cut by.
    #[inline]
    pub fn offer(&self, lot: u32) -> &'a Offer<N> {
        &self.level.lots[lot as usize].offers[self.assignment(lot).offer as usize]
    }

    /// The vertices come each after its parent.
    pub fn work_out_hauls(&mut self, top_down: &[Id]) {
        for &id in top_down {
            self.vertices[id as usize].haul_out =
                self[self[id].parent].haul_out + self[id].quote.haul;
        }
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            totals: self.totals,
            lengths: [
                self.vertices.len(),
                self.old_vertices.len(),
                self.old_assignments.len(),
            ],
        }
    }

    #[inline]
    pub fn roll_back(&mut self, to: &Checkpoint) {
        for (id, old) in self.old_vertices.drain(to.lengths[1]..).rev() {
            self.vertices[id as usize] = old;
        }
        for (lot, old) in self.old_assignments.drain(to.lengths[2]..).rev() {
            let undone = std::mem::replace(&mut self.assignments[lot as usize], old);
            // No checkpoint holds a copy of the ledger, so it follows the assignments back.
            if self.level.prices.has_limits() && undone.chosen_offer() != old.chosen_offer() {
                for (assignment, times) in [(undone, -self.searches), (old, self.searches)] {
                    if let Some(offer) = assignment.chosen_offer() {
                        for &posting in self.level.lots[lot as usize].postings(offer) {
                            self.ledger.post(posting, times);
                        }
                    }
                }
            }
        }
        self.vertices.truncate(to.lengths[0]);
        self.totals = to.totals;
    }

    #[inline]
    pub fn commit(&mut self) {
        self.old_vertices.clear();
        self.old_assignments.clear();
    }

    #[inline]
    fn edit(&mut self, id: Id) -> &mut Vertex<N> {
        self.old_vertices.push((id, self[id]));
        &mut self.vertices[id as usize]
    }

    #[inline]
    fn edit_assignment(&mut self, lot: u32) -> &mut LotAssignment {
        self.old_assignments
            .push((lot, self.assignments[lot as usize]));
        &mut self.assignments[lot as usize]
    }

    /// A free vertex, as yet without a road.
    pub fn add(&mut self, at: Vec2, timber: Timber<N>, haul_out: f32) -> Id {
        let id = match self.totals.vacant {
            NONE => {
                self.vertices.push(Vertex::VACANT);
                self.len() - 1
            }
            id => std::mem::replace(&mut self.totals.vacant, self.vertices[id as usize].sibling),
        };
        *self.edit(id) = Vertex {
            at,
            timber,
            haul_out,
            is_free: true,
            ..Vertex::VACANT
        };
        id
    }

    /// It has no road and no lot.
    pub fn remove(&mut self, id: Id) {
        let sibling = std::mem::replace(&mut self.totals.vacant, id);
        *self.edit(id) = Vertex {
            sibling,
            ..Vertex::VACANT
        };
    }

    /// What the road from a vertex would cost with other timber.
    #[inline]
    pub fn quote(&self, id: Id, timber: &Timber<N>) -> Quote {
        match self.level.given.get(id as usize) {
            Some(given) => self.level.prices.of_piece(&given.piece, timber),
            None => self.level.prices.of_chord(self[id].chord, timber),
        }
    }

    /// The vertex is already in the journal.
    #[inline]
    fn reprice(&mut self, id: Id) {
        let quote = self.quote(id, &self[id].timber);
        let old = std::mem::replace(&mut self.vertices[id as usize].quote, quote);
        self.totals.cost += f64::from(quote.cost) - f64::from(old.cost);
    }

    #[inline]
    pub fn set_timber(&mut self, id: Id, timber: Timber<N>) {
        self.edit(id).timber = timber;
        self.reprice(id);
    }

    /// The vertex is already in the journal.
    #[inline]
    fn measure(&mut self, id: Id) {
        self.vertices[id as usize].chord = self
            .level
            .field
            .chord(self[id].at, self[self[id].parent].at);
        self.reprice(id);
    }

    /// Lays a road from a vertex that has none. The timber after it stays as it is.
    #[inline]
    pub fn link(&mut self, id: Id, parent: Id) {
        let chord = if self.is_given(id) {
            Chord::ZERO
        } else {
            self.level.field.chord(self[id].at, self[parent].at)
        };
        self.link_by(id, parent, chord);
    }

    /// The same, for a road that is already measured.
    #[inline]
    pub fn link_by(&mut self, id: Id, parent: Id, chord: Chord) {
        let sibling = std::mem::replace(&mut self.edit(parent).child, id);
        let own = self.edit(id);
        (own.parent, own.sibling, own.chord) = (parent, sibling, chord);
        self.reprice(id);
    }

    /// Takes away the road from a vertex. The timber after it stays as it is.
    pub fn unlink(&mut self, id: Id) {
        let Vertex {
            parent,
            sibling,
            quote,
            ..
        } = self[id];
        let before = self
            .children(parent)
            .find(|&child| self[child].sibling == id);
        match before {
            Some(before) => self.edit(before).sibling = sibling,
            None => self.edit(parent).child = sibling,
        }
        let own = self.edit(id);
        (own.parent, own.sibling, own.chord, own.quote) =
            (NONE, NONE, Chord::ZERO, Quote::default());
        self.totals.cost -= f64::from(quote.cost);
    }

    /// The place is in the range of all its lots.
    pub fn place(&mut self, id: Id, at: Vec2) {
        self.edit(id).at = at;
        if self[id].parent != NONE {
            self.measure(id);
        }
        let mut child = self[id].child;
        while child != NONE {
            self.edit(child);
            self.measure(child);
            child = self[child].sibling;
        }
        let mut lot = self[id].lot;
        while lot != NO_LOT {
            self.edit_assignment(lot);
            self.revalue(lot);
            lot = self.assignment(lot).next;
        }
    }

    /// Moves a lot to a vertex, or leaves it standing. The timber of the roads stays as it is.
    pub fn assign(&mut self, lot: u32, vertex: Id, offer: u16) {
        let LotAssignment {
            vertex: old, next, ..
        } = self.assignment(lot);
        if old != NONE {
            let before = self
                .lots_at(old)
                .find(|&other| self.assignment(other).next == lot);
            match before {
                Some(before) => self.edit_assignment(before).next = next,
                None => self.edit(old).lot = next,
            }
            self.book(lot, -1.0);
        }
        let next = if vertex == NONE {
            NO_LOT
        } else {
            std::mem::replace(&mut self.edit(vertex).lot, lot)
        };
        let own = self.edit_assignment(lot);
        (own.vertex, own.offer, own.next) = (vertex, offer, next);
        if vertex != NONE {
            self.book(lot, 1.0);
        }
        self.revalue(lot);
    }

    /// Books the lot's offer in the ledger, or releases it if `sign` is -1, and keeps the penalty up to date.
    #[inline]
    fn book(&mut self, lot: u32, sign: f64) {
        let prices = self.level.prices;
        for &posting in self.level.lots[lot as usize].postings(self.assignment(lot).offer) {
            let [before, after] = self.ledger.post(posting, sign * self.searches);
            self.totals.penalty += (prices.penalty(after) - prices.penalty(before)) / self.searches;
        }
    }

    /// The assignment is already in the journal.
    #[inline]
    fn revalue(&mut self, lot: u32) {
        let cost = match self.assignment(lot).vertex {
            NONE => 0.0,
            vertex => {
                self.offer(lot).fetching * self.level.lots[lot as usize].distance(self[vertex].at)
                    - self.offer(lot).worth
            }
        };
        self.totals.cost += f64::from(cost)
            - f64::from(std::mem::replace(
                &mut self.assignments[lot as usize].cost,
                cost,
            ));
    }

    /// Makes timber that entered at `from` enter at `to`; either may be [`NONE`]. Timber grows toward the
    /// landing, so the way with less of it is the one that has still to get to where they meet.
    pub fn shift(&mut self, timber: Timber<N>, mut from: Id, mut to: Id) {
        while from != to {
            let (id, sign) = match to == NONE
                || (from != NONE && self[from].timber.total <= self[to].timber.total)
            {
                true => (&mut from, -1.0),
                false => (&mut to, 1.0),
            };
            self.set_timber(*id, self[*id].timber.plus(timber, sign));
            *id = self[*id].parent;
        }
    }
}
