//! Random numbers that are the same on every machine.

use fastrand::Rng;

/// Draws from the exponential distribution with a mean of about 1. The bits of a float serve as its
/// logarithm, which is exact at powers of two and linear between them.
#[inline]
pub fn draw_exponential(random: &mut Rng) -> f32 {
    const LOG_PER_BIT: f32 = std::f32::consts::LN_2 / (1 << 23) as f32;
    let bits = (random.f32() + f32::EPSILON).to_bits();
    (1f32.to_bits() as f32 - bits as f32).max(0.0) * LOG_PER_BIT
}

/// Returns the value at a share of the way from the first to the second, where equal steps have equal ratios.
pub fn geometric((from, to): (f64, f64), share: f64) -> f64 {
    from * libm::pow(to / from, share)
}

/// Draws one of some items, of which the first are the likelier: it takes the earliest of so many draws.
pub fn draw_early<T>(
    mut items: impl Iterator<Item = T> + Clone,
    draws: usize,
    random: &mut Rng,
) -> Option<T> {
    let count = items.clone().count().max(1);
    items.nth((0..draws).map(|_| random.usize(..count)).min()?)
}
