//! The timber as a sketch sees it. A *lot* is one load or a group of neighbouring loads, and an *offer* is
//! one way to cut it. `lot_maker.rs` makes both.

use std::cmp::Ordering;

use glam::Vec2;

use super::ids::{LotId, OfferId};
use super::range::LoadingRange;
use super::timber::Timber;
use crate::model::{Posting, Season};

/// An offer is one way to cut a lot: in a stage, in a season, and down to some *tier* of richness, below
/// which a group's loads are left standing.
#[derive(Debug, Clone, Copy)]
pub struct LotOffer<const N: usize> {
    pub timber: Timber<N>,
    /// This is what the timber leaves to pay for fetching, roads and haul, discounted.
    pub worth: f32,
    /// This is the discounted cost of *fetching*, which brings all the timber to the road, for each cell of distance.
    pub fetching_per_cell: f32,
    /// This is the discounted cost of setting up the lot's machine, unless another lot has done so at the same
    /// place. It is 0 for a group, whose worth is lessened by an estimate instead.
    pub setup: f32,
    /// This is the number of that machine.
    pub machine: u8,
    /// Loads that leave less than this for a m³ are left standing.
    pub least_margin: f32,
    /// Nothing is cut before this stage. A load that is not yet available is cut as soon as it is.
    pub stage: u8,
    /// The loads that have a choice are hauled in this season.
    pub season: Season,
}

impl<const N: usize> LotOffer<N> {
    /// Returns whether lots that are cut by these two offers at one place need only one set-up.
    #[inline]
    pub fn shares_setup_with(&self, other: &Self) -> bool {
        other.setup > 0.0 && (self.stage, self.machine) == (other.stage, other.machine)
    }
}

pub struct Lot<const N: usize> {
    pub centre: Vec2,
    /// This is added to a squared distance from the centre, because the timber is spread round it.
    pub softening: f32,
    /// The lot may be loaded at any place in this range.
    pub range: LoadingRange,
    /// This is true if some of the lot must be cut.
    pub is_required: bool,
    /// The first offer is of the earliest stage.
    pub offers: Vec<LotOffer<N>>,
    /// Holds what each offer books in the ledger of the stage limits. It is empty if there are no limits.
    pub postings_by_offer: Vec<Box<[Posting]>>,
    /// Holds a few other lots of the level, nearest first.
    pub neighbours: Vec<LotId>,
    /// Holds the lots of the next finer level that make up this one. It is empty at the finest level.
    pub members: Vec<LotId>,
    /// Holds the task's numbers of all the loads in the lot, richest first.
    pub loads: Vec<u32>,
    pub volume_m3: f32,
}

impl<const N: usize> Lot<N> {
    pub fn is_group(&self) -> bool {
        self.loads.len() > 1
    }

    #[inline]
    pub fn offer(&self, offer: OfferId) -> &LotOffer<N> {
        &self.offers[usize::from(offer)]
    }

    /// Returns what an offer books in the ledger of the stage limits.
    #[inline]
    pub fn postings(&self, offer: OfferId) -> &[Posting] {
        self.postings_by_offer
            .get(usize::from(offer))
            .map_or(&[], |postings| postings)
    }

    /// Estimates the mean distance of the lot's timber from a place, in cells.
    #[inline]
    pub fn mean_distance(&self, to: Vec2) -> f32 {
        (self.centre.distance_squared(to) + self.softening).sqrt()
    }

    /// Returns an offer's worth less the cost of fetching its timber to a place.
    #[inline]
    pub fn worth_at(&self, offer: &LotOffer<N>, at: Vec2) -> f32 {
        offer.worth - offer.fetching_per_cell * self.mean_distance(at)
    }

    /// Returns the place itself if it is in range. If not, draws it toward the centre until it is just inside.
    #[inline]
    pub fn within_range(&self, at: Vec2) -> Vec2 {
        let ratio = self.range.distance_ratio(at - self.centre);
        if ratio <= 1.0 {
            at
        } else {
            self.centre + (at - self.centre) * (0.999 / ratio)
        }
    }

    /// Returns the offer that is most like `wanted`, which may be another lot's. The same season counts most,
    /// then the nearest stage, then the most timber. Unless the lot is required, an offer that cuts poorer
    /// loads than `wanted` does is ruled out, so there may be none.
    pub fn offer_like(&self, wanted: &LotOffer<N>) -> Option<OfferId> {
        let unlikeness = |offer: &LotOffer<N>| {
            (
                offer.season != wanted.season,
                offer.stage.abs_diff(wanted.stage),
                offer.least_margin,
            )
        };
        self.offers
            .iter()
            .enumerate()
            .filter(|(_, offer)| offer.least_margin >= wanted.least_margin || self.is_required)
            .min_by(|(_, a), (_, b)| {
                let order = unlikeness(a).partial_cmp(&unlikeness(b));
                order.unwrap_or(Ordering::Equal)
            })
            .map(|(index, _)| index as OfferId)
    }
}
