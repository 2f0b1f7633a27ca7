/// A target and the members that cover it, in one place so that a link costs one cache miss.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) weight: f64,
    /// The number of members that cover it.
    pub(super) count: u32,
    /// The exclusive or of those members: the member itself, if there is only one.
    pub(super) owner: u32,
}

impl Target {
    /// A target for each weight, with nothing covered.
    pub(super) fn uncovered(weights: &[f64]) -> Vec<Self> {
        weights.iter().map(|&weight| Self { weight, count: 0, owner: 0 }).collect()
    }

    /// Adds `item` for a `sign` of 1, removes it for −1. Returns how many other members cover the target,
    /// and which, if that is one.
    #[inline]
    pub(super) fn flip(&mut self, item: usize, sign: i32) -> (u32, usize) {
        let others = self.count - u32::from(sign < 0);
        let other = if sign > 0 { self.owner } else { self.owner ^ item as u32 };
        self.count = others + u32::from(sign > 0);
        self.owner ^= item as u32;
        (others, other as usize)
    }
}
