//! A sketch at rest, and the changes that searches of its regions bring back.

use fastrand::Rng;
use glam::Vec2;

use super::level::Level;
use super::lots::Offer;
use super::net::{Id, NONE, Net};
use crate::model::Season;

#[derive(Clone)]
pub struct Draft {
    /// A place and its parent, which comes earlier. The given ones are first.
    pub vertices: Vec<(Vec2, Id)>,
    /// Per lot: its vertex and its offer.
    pub assignments: Vec<(Id, u16)>,
}

/// What has become of a region. Vertices that the draft did not have are numbered on from its last.
pub struct Patch {
    pub vertices: Vec<(Id, Vec2, Id)>,
    pub assignments: Vec<(u32, Id, u16)>,
}

impl Draft {
    /// With nothing cut.
    fn bare<const N: usize>(level: &Level<N>) -> Self {
        Self {
            vertices: level.given.iter().map(|own| (own.at, own.onward)).collect(),
            assignments: vec![(NONE, 0); level.lots.len()],
        }
    }

    /// With a straight road from each lot to the nearest given vertex, and all of it cut, in that season if it may be.
    pub fn star<const N: usize>(level: &Level<N>, season: Season) -> Self {
        let mut draft = Self::bare(level);
        for (lot, assignment) in level.lots.iter().zip(&mut draft.assignments) {
            let distance = |&id: &usize| level.given[id].at.distance_squared(lot.centre);
            let nearest = (1..level.given.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let whole = lot.offer_like(&Offer {
                least_margin: f32::MIN,
                season,
                ..lot.offers[0]
            });
            *assignment = (draft.vertices.len() as Id, whole.unwrap_or(0) as u16);
            draft
                .vertices
                .push((lot.centre, nearest.unwrap_or(0) as Id));
        }
        draft
    }

    /// The lots of a random region keep the roads that they have in another draft. Where those run
    /// beside this one's, annealing soon makes them one.
    pub fn crossed<const N: usize>(
        &self,
        other: &Self,
        level: &Level<N>,
        random: &mut Rng,
    ) -> Self {
        let (given, middle) = (
            level.given.len(),
            level.lots[random.usize(..level.lots.len())].centre,
        );
        let mut nearest = Vec::from_iter(0..level.lots.len());
        nearest.sort_by_key(|&lot| level.lots[lot].centre.distance_squared(middle).to_bits());
        let renumbered = |id: Id| {
            if (id as usize) < given {
                id
            } else {
                id + (self.vertices.len() - given) as Id
            }
        };
        let mut child = self.clone();
        child.vertices.extend(
            other.vertices[given..]
                .iter()
                .map(|&(at, parent)| (at, renumbered(parent))),
        );
        for &lot in &nearest[..random.usize(nearest.len() / 10..=nearest.len() / 2)] {
            child.assignments[lot] = (
                renumbered(other.assignments[lot].0),
                other.assignments[lot].1,
            );
        }
        child.tidied(given)
    }

    pub fn net<'a, const N: usize>(&self, level: &'a Level<'a, N>) -> Net<'a, N> {
        Net::new(level, &self.vertices, &self.assignments)
    }

    pub fn cost<const N: usize>(&self, level: &Level<N>) -> f64 {
        self.net(level).cost()
    }

    /// `length` is the number of vertices that there were when the patch was begun. Two patches together
    /// may lead roads in a circle; then the second changes nothing.
    pub fn apply(&mut self, patch: &Patch, length: usize) {
        let offset = (self.vertices.len() - length) as Id;
        let renumbered = |id: Id| {
            if (id as usize) < length {
                id
            } else {
                id + offset
            }
        };
        let mut vertices = self.vertices.clone();
        for &(id, at, parent) in &patch.vertices {
            vertices.resize(
                vertices.len().max(renumbered(id) as usize + 1),
                (Vec2::ZERO, NONE),
            );
            vertices[renumbered(id) as usize] = (at, renumbered(parent));
        }
        let mut walk_at = vec![NONE; vertices.len()];
        for start in patch.vertices.iter().map(|own| renumbered(own.0)) {
            let mut id = start;
            while id != NONE && walk_at[id as usize] == NONE {
                (walk_at[id as usize], id) = (start, vertices[id as usize].1);
                if walk_at[id as usize] == start {
                    return;
                }
            }
        }
        self.vertices = vertices;
        patch
            .assignments
            .iter()
            .for_each(|&(lot, id, offer)| self.assignments[lot as usize] = (renumbered(id), offer));
    }

    /// Without the vertices that no timber passes, and with the rest in order again, lot by lot.
    pub fn tidied(&self, given: usize) -> Self {
        let mut numbers = Vec::from_iter(
            (0..self.vertices.len()).map(|id| if id < given { id as Id } else { NONE }),
        );
        let (mut vertices, mut way) = (self.vertices[..given].to_vec(), Vec::new());
        let mut assignments = self.assignments.clone();
        for (vertex, _) in &mut assignments {
            let parents =
                std::iter::successors(Some(*vertex), |&id| Some(self.vertices[id as usize].1));
            way.extend(parents.take_while(|&id| id != NONE && numbers[id as usize] == NONE));
            while let Some(id) = way.pop() {
                let (at, parent) = self.vertices[id as usize];
                numbers[id as usize] = vertices.len() as Id;
                vertices.push((at, numbers[parent as usize]));
            }
            *vertex = numbers[*vertex as usize];
        }
        Self {
            vertices,
            assignments,
        }
    }

    /// The same roads at the next finer level, with a straight spur from each group to each of its members.
    pub fn refined<const N: usize>(&self, coarse: &Level<N>, fine: &Level<N>) -> Self {
        let mut draft = Self::bare(fine);
        let given: rustc_hash::FxHashMap<_, Id> =
            fine.given.iter().map(|own| own.node).zip(0..).collect();
        let renumbered = |id: Id| match coarse.given.get(id as usize) {
            Some(own) => given[&own.node],
            None => id + (fine.given.len() - coarse.given.len()) as Id,
        };
        draft.vertices.extend(
            self.vertices[coarse.given.len()..]
                .iter()
                .map(|&(at, parent)| (at, renumbered(parent))),
        );
        for (group, &(vertex, offer)) in coarse
            .lots
            .iter()
            .zip(&self.assignments)
            .filter(|own| own.1.0 != NONE)
        {
            for &member in &group.members {
                let lot = &fine.lots[member as usize];
                if let Some(offer) = lot.offer_like(&group.offers[offer as usize]) {
                    draft.assignments[member as usize] = (draft.vertices.len() as Id, offer as u16);
                    draft.vertices.push((
                        lot.within_range(self.vertices[vertex as usize].0),
                        renumbered(vertex),
                    ));
                }
            }
        }
        draft.tidied(fine.given.len())
    }
}
