//! Which class a piece of road takes: the cheapest of those that [`Rates::price`] does not refuse.
//!
//! The last all-season class carries any timber, so all classes refuse a piece only if it is too steep for
//! those that could carry its timber. Such a piece is a *breach*.

use std::ops::Range;

use super::Rates;
use crate::model::{Piece, Season, Traffic};

impl Rates {
    /// Returns the class with the lowest price, and that price. A breach gets the class and the price of a
    /// level piece, plus a penalty that no search would pay.
    #[inline]
    pub fn best_class(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        match self.best_allowed(piece, traffic) {
            (_, f64::INFINITY) => self.best_in_breach(piece, traffic),
            best => best,
        }
    }

    /// Returns the price of the piece in its [`Self::best_class`].
    #[inline]
    pub fn cost(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        let (_, cost) = self.best_class(piece, traffic);
        cost
    }

    /// Returns the same as [`Self::cost`], but infinity for a breach that a search must avoid. It need not
    /// avoid one on a fixed road, or after [`Self::with_breaches_free`].
    #[inline]
    pub fn allowed_cost(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        if self.breach_penalty_per_m > 0.0 && piece.fixed.is_none() {
            let (_, cost) = self.best_allowed(piece, traffic);
            cost
        } else {
            self.cost(piece, traffic)
        }
    }

    /// Returns the best class and its price, which is infinite for a breach.
    #[inline]
    fn best_allowed(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        // The winter classes come last, so the range includes them only for winter traffic.
        let classes = self.lowest_all_season_class(piece)..self.classes_of(traffic.season).end;
        self.best_among(classes, piece, traffic)
    }

    #[cold]
    fn best_in_breach(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        let level_piece = piece.rising(0.0);
        let (class, cost) = self.best_allowed(&level_piece, traffic);
        // A road without timber is not built, and no search can mend a fixed one.
        let penalty = if traffic.has_timber() && piece.fixed.is_none() {
            self.breach_penalty_per_m * piece.length_m
        } else {
            0.0
        };
        (class, cost + penalty)
    }

    /// Returns the cheapest of these classes and its price. Of equal prices the first wins. If all the classes
    /// refuse, it returns the first of them and an infinite price.
    #[inline]
    pub fn best_among(
        &self,
        classes: Range<usize>,
        piece: &Piece,
        traffic: &Traffic,
    ) -> (usize, f64) {
        if !piece.is_given() {
            // The piece has these values already. As constants, they let the compiler leave the rules for
            // existing and fixed roads out of the search's hottest loop.
            let new_road = Piece {
                existing: None,
                is_public: false,
                fixed: None,
                ..*piece
            };
            return self.try_each_class(classes, &new_road, traffic);
        }
        self.try_each_class(classes, piece, traffic)
    }

    #[inline(always)]
    fn try_each_class(
        &self,
        classes: Range<usize>,
        piece: &Piece,
        traffic: &Traffic,
    ) -> (usize, f64) {
        let mut best_class = classes.start;
        let mut best_cost = f64::INFINITY;
        for class in classes {
            if let Ok(cost) = self.price(piece, class, traffic)
                && cost < best_cost
            {
                best_class = class;
                best_cost = cost;
            }
        }
        (best_class, best_cost)
    }

    /// Returns the most that [`Self::price`] lets a class carry in one stage, if the timber goes in that season.
    pub fn class_capacity_m3(&self, class: usize, season: Season) -> f64 {
        let class = &self.classes[class];
        if class.is_open_in(season) {
            class.max_m3_per_year * self.calendar.years
        } else {
            0.0
        }
    }

    /// Lists the flows of a stage at which the price of a road may jump, the least first. They are 0, the
    /// capacities of the classes, and the flows that need another year of upkeep. Between two of them, only the
    /// haul changes while the road keeps its class.
    pub fn price_steps_m3(&self) -> Vec<f64> {
        let classes = 0..self.classes.len();
        let mut steps_m3 =
            Vec::from_iter(classes.map(|class| self.class_capacity_m3(class, Season::Winter)));
        let years = if self.has_upkeep {
            self.calendar.years.ceil() as usize
        } else {
            1
        };
        steps_m3.extend((0..years).map(|year| year as f64 * self.calendar.m3_per_year_of_use));
        steps_m3.retain(|step_m3| step_m3.is_finite());
        steps_m3.sort_by(f64::total_cmp);
        steps_m3.dedup();
        steps_m3
    }

    /// Returns the most that the piece could carry in a stage, in any class that allows its grades. It is
    /// infinite if no class does, since the volume is then not what stops the road.
    pub fn capacity_m3(&self, piece: &Piece) -> f64 {
        self.classes
            .iter()
            .filter(|class| class.limits.allow(piece))
            .map(|class| class.max_m3_per_year * self.calendar.years)
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY)
    }
}
