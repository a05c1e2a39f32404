//! An effort per metre in two bytes.

/// A float of 5 exponent and 11 mantissa bits, from 1/256 up. That is within 0.025 %, which is enough
/// to choose a route; the plan is priced again exactly.
pub type PackedEffort = u16;

const LEAST_BITS: u32 = (127 - 8) << 23;

pub fn pack(effort_per_m: f32) -> PackedEffort {
    ((effort_per_m.to_bits().saturating_sub(LEAST_BITS) + (1 << 11)) >> 12).min(u16::MAX as u32)
        as u16
}

#[inline]
pub fn unpack(effort: PackedEffort) -> f32 {
    f32::from_bits(((effort as u32) << 12) + LEAST_BITS)
}
