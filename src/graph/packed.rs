//! Stores an effort per metre in two bytes.

/// An effort per metre, as a float of 5 exponent and 11 mantissa bits, from 1/256 up. It is true
/// within 0.025 %, which is enough to choose a route; the plan is priced again exactly.
pub type PackedEffort = u16;

/// The bits of 1/256 as an `f32`, which is the least effort that can be packed.
const LEAST_BITS: u32 = (127 - 8) << 23;

/// Rounds to the nearest packed value. An effort beyond the range becomes its least or its greatest
/// value.
pub fn pack(effort_per_m: f32) -> PackedEffort {
    ((effort_per_m.to_bits().saturating_sub(LEAST_BITS) + (1 << 11)) >> 12).min(u16::MAX as u32)
        as u16
}

#[inline]
pub fn unpack(effort: PackedEffort) -> f32 {
    f32::from_bits(((effort as u32) << 12) + LEAST_BITS)
}

/// Does what [`unpack`] does, for four efforts at once. The compiler does not find these three
/// instructions by itself, and the sketch spends much of its time here.
#[inline]
pub fn unpack_four(efforts: [PackedEffort; 4]) -> [f32; 4] {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE2, and the casts are between plain numbers of one size.
    unsafe {
        use std::arch::x86_64::*;
        let packed = _mm_cvtsi64_si128(std::mem::transmute::<[u16; 4], i64>(efforts));
        let wide = _mm_slli_epi32::<12>(_mm_unpacklo_epi16(packed, _mm_setzero_si128()));
        std::mem::transmute::<__m128i, [f32; 4]>(_mm_add_epi32(
            wide,
            _mm_set1_epi32(LEAST_BITS as i32),
        ))
    }
    #[cfg(not(target_arch = "x86_64"))]
    efforts.map(unpack)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_unpack_as_each_does() {
        for packed in 0..=PackedEffort::MAX {
            let four = [packed, !packed, packed / 3, 0];
            assert_eq!(unpack_four(four), four.map(unpack));
        }
    }
}
