//! Cuts a piece of a stand into compact parts, by cutting it in two across its length again and
//! again.

use crate::geometry::{Rings, Vector, Xy};
use crate::model::{Lease, MachineSizing, Resource, Sizing, Stand};
use crate::terrain::skid_view::SkidView;

/// The longest side of a square part, as a share of the skidding limit. A road along the edge
/// between two square parts has both in reach if their side is under 0.89 of the limit. This share
/// leaves it a cell or so to pass in.
const SIDE_OF_LIMIT: f64 = 0.84;
/// The shortest side of a square part, as a share of the skidding limit. However dear skidding is,
/// smaller parts would only slow the search.
const LEAST_SIDE_OF_LIMIT: f64 = 0.3;
/// A part that is not square may be longer than a square's diagonal, up to this many sides.
const LONGEST_SIDES: f64 = 1.6;
/// A part that is too large by less than this share is not cut again.
const SLACK: f64 = 0.01;

/// An opening holds at least this many parts, so that they can fill it to near its limit.
const PARTS_IN_OPENING: f64 = 6.0;
/// The side of a part is at most this share of an opening's width, so that two rows of parts fit in it.
const SIDE_OF_WIDTH: f64 = 0.48;
/// Under felling rules or slope classes, a cut along some of the chords must take at least this share off a piece.
/// Else the arm of a bent piece is shaved into ever thinner strips, each with an edge to pay for and a machine
/// of its own. Elsewhere such strips cost nothing, and stored plans hold them as loads.
const LEAST_CHIP: f64 = 0.1;

/// How large parts may be.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    /// The side of a square part.
    pub side_m: f64,
    /// The largest area that the project allows a part, however it is scaled.
    pub most_m2: f64,
    /// The longest distance from the centre of a part to any of its trees.
    pub radius_m: f64,
    /// The least share of a piece that a cut along some of its chords must take off.
    pub least_chip: f64,
}

impl Size {
    /// Lists, for each machine, the size of the parts of a stand that has this much timber on a m². It is `None`
    /// where nothing is skidded and no felling rule applies, so that a piece is not cut up.
    pub fn of_stand(
        lease: &Lease,
        stand: &Stand,
        m3_per_m2: f64,
        sizing: &Sizing,
    ) -> Vec<Option<Self>> {
        let limits = stand.opening_limits;
        let lawful_side_m = (limits.area_ha * 1e4 / PARTS_IN_OPENING)
            .sqrt()
            .min(SIDE_OF_WIDTH * limits.width_m);
        let least_chip = if lease.felling.is_some() || lease.skidding.has_slope_classes() {
            LEAST_CHIP
        } else {
            0.0
        };
        let stage_limits = &lease.rates.stage_limits;
        // A section that may not be cut at all needs no small parts.
        let section_cut_m3 = stand
            .section
            .map(|section| stage_limits.most_of(Resource::TimberOf(section)))
            .filter(|cut_m3| cut_m3.is_normal());
        let stage_cut_m3 = section_cut_m3.or(sizing.stage_cut_m3);
        let most_m2 =
            (sizing.max_part_ha * 1e4).min(stage_cut_m3.unwrap_or(f64::INFINITY) / m3_per_m2);
        let of_machine = |machine: MachineSizing| {
            if !m3_per_m2.is_normal() {
                return None;
            }
            if machine.max_distance_m == 0.0 {
                return lawful_side_m.is_finite().then_some(Self {
                    side_m: lawful_side_m,
                    most_m2: f64::INFINITY,
                    radius_m: f64::INFINITY,
                    least_chip,
                });
            }
            let size =
                Self::for_stock(m3_per_m2, machine, most_m2).scaled(sizing.scale.unwrap_or(1.0));
            Some(Self {
                side_m: size.side_m.min(lawful_side_m),
                least_chip,
                ..size
            })
        };
        sizing.machines().map(of_machine).collect()
    }

    /// Whether the timber of a part is skidded. If not, the road comes to its centre.
    pub fn is_skidded(self) -> bool {
        self.radius_m.is_finite()
    }

    /// The size of parts for a stand with this much timber on a m².
    ///
    /// Spurs are best `2 √(road / (stock × skidding))` apart (Matthews, 1942) or, where the
    /// skidding limit binds, twice that limit. Parts whose side is half of that distance let a spur
    /// take a row of them from each side.
    fn for_stock(m3_per_m2: f64, machine: MachineSizing, most_m2: f64) -> Self {
        let limit_m = machine.max_distance_m;
        let by_rates_m = (machine.road_in_skidding.unwrap_or(f64::INFINITY) / m3_per_m2).sqrt();
        Self {
            side_m: (SIDE_OF_LIMIT * limit_m)
                .min(by_rates_m)
                .max(LEAST_SIDE_OF_LIMIT * limit_m)
                .min(most_m2.sqrt()),
            most_m2,
            radius_m: (1.0 - SLACK) * limit_m - SkidView::AT_CENTRE_M.min(limit_m / 2.0),
            least_chip: 0.0,
        }
    }

    /// Multiplies the side by a factor, as far as the limits on the area and the radius allow.
    fn scaled(self, factor: f64) -> Self {
        Self {
            side_m: (self.side_m * factor)
                .min(self.most_m2.sqrt())
                .min(self.radius_m * 2f64.sqrt()),
            ..self
        }
    }
}

/// Cuts a connected piece into parts of at most this size, and adds them to `parts`.
pub fn cut_up(piece: Rings, size: Size, parts: &mut Vec<Rings>) {
    match halve(&piece, size) {
        Some(halves) => {
            for half in halves {
                cut_up(half, size, parts);
            }
        }
        None => parts.push(piece),
    }
}

/// Cuts a connected piece across its length. Returns `None` if it is no larger than `size`, or is a thread that
/// is finer than rounding.
pub fn halve(piece: &Rings, size: Size) -> Option<Vec<Rings>> {
    let frame = piece.enclosing_rectangle();
    let area_m2 = piece.area();
    // A rectangle of the same area and proportions would be this long.
    let length_m = (area_m2 * frame.length / frame.width).sqrt();
    let rows = (length_m / size.side_m - SLACK).ceil();
    let is_compact = libm::hypot(frame.length, frame.width) * length_m / frame.length
        <= LONGEST_SIDES * size.side_m
        && frame.length <= LONGEST_SIDES * size.side_m;
    let is_small = area_m2
        <= (size.side_m * (1.0 + SLACK))
            .powi(2)
            .min(size.most_m2 * (1.0 + 1e-9));
    if is_compact && is_small {
        let centre = piece.centre();
        if piece
            .vertices()
            .all(|at| at.distance(centre) <= size.radius_m)
        {
            return None;
        }
    }
    // The cut leaves a whole number of rows of parts on each side.
    let rows = rows.max(2.0);
    let level = piece.level_of_share(frame.along, (rows / 2.0).floor() / rows);
    sliced_along(piece, frame.along, level, size.least_chip)
}

/// Cuts a piece along the line across an axis at that level, into two or more pieces. Returns `None` if it stays
/// whole.
///
/// A cut along the whole line would also chip off each bump that it grazes. So the longest chord is
/// tried first, then the longest two, and only then all of them.
pub fn sliced_along(piece: &Rings, axis: Xy, level: f64, least_chip: f64) -> Option<Vec<Rings>> {
    let mut chords = piece.chords(axis, level);
    chords.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let takes_enough = |pieces: &Vec<Rings>| {
        let largest_m2 = pieces.iter().map(Rings::area).fold(0.0, f64::max);
        least_chip == 0.0 || largest_m2 <= (1.0 - least_chip) * piece.area()
    };
    let partial_cuts = [1, 2]
        .into_iter()
        .filter(|&count| count < chords.len())
        .map(|count| piece.sliced(&chords[..count]))
        .filter(takes_enough);
    let whole_cut = std::iter::once_with(|| piece.sliced(&chords));
    partial_cuts
        .chain(whole_cut)
        .find(|pieces| pieces.len() > 1)
}
