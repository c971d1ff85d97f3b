//! A running sum of the differences between bytes, which is most of the search's work.
//!
//! x86 has one instruction for it, which the compiler finds only now and then.

#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable::Differences;
#[cfg(target_arch = "x86_64")]
pub(super) use sse2::Differences;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector instructions are unsafe to call")]
mod sse2 {
    use std::arch::x86_64::{__m128i, _mm_add_epi64, _mm_sad_epu8};
    use std::mem::transmute;

    pub struct Differences(__m128i);

    impl Differences {
        #[inline(always)]
        pub fn new() -> Self {
            Self(vector([0; 16]))
        }

        #[inline(always)]
        pub fn add(&mut self, a: &[u8; 32], b: &[u8; 32]) {
            for (&a, &b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
                // SAFETY: every x86-64 processor has SSE2.
                self.0 = unsafe { _mm_add_epi64(self.0, _mm_sad_epu8(vector(a), vector(b))) };
            }
        }

        #[inline(always)]
        pub fn total(self) -> u32 {
            // SAFETY: both types are any 128 bits.
            let [low, high] = unsafe { transmute::<__m128i, [u64; 2]>(self.0) };
            low.wrapping_add(high) as u32
        }
    }

    #[inline(always)]
    fn vector(bytes: [u8; 16]) -> __m128i {
        // SAFETY: both types are any 128 bits.
        unsafe { transmute::<[u8; 16], __m128i>(bytes) }
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable {
    pub struct Differences(u32);

    impl Differences {
        pub fn new() -> Self {
            Self(0)
        }

        #[inline(always)]
        pub fn add(&mut self, a: &[u8; 32], b: &[u8; 32]) {
            let each = a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b)));
            self.0 = each.fold(self.0, u32::wrapping_add);
        }

        pub fn total(self) -> u32 {
            self.0
        }
    }
}

#[test]
fn the_processors_sum_is_the_portable_one() {
    let (mut own, mut plain) = (Differences::new(), portable::Differences::new());
    for row in 0..8 {
        let [a, b] = [37, 101].map(|by| std::array::from_fn(|i| ((32 * row + i) * by) as u8));
        own.add(&a, &b);
        plain.add(&a, &b);
    }
    assert_eq!(own.total(), plain.total());
}
