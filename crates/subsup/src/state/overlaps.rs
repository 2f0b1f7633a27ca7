/// By how much each member's loss would fall if an item joined: a sparse vector that is quick to clear.
pub struct Overlaps {
    /// NaN for the items that are not listed.
    amounts: Vec<f64>,
    listed: Vec<usize>,
    /// Multiplies each amount that is added: the weight of the current part of a mixture.
    pub(super) weight: f64,
}

impl Overlaps {
    pub(crate) fn new(items: usize) -> Self {
        Self { amounts: vec![f64::NAN; items], listed: Vec::new(), weight: 1.0 }
    }

    #[inline]
    pub(crate) fn add(&mut self, item: usize, amount: f64) {
        if self.amounts[item].is_nan() {
            self.amounts[item] = 0.0;
            self.listed.push(item);
        }
        self.amounts[item] += self.weight * amount;
    }

    /// Lists `items`, with 0 if they have no amount yet.
    pub(crate) fn touch(&mut self, items: impl IntoIterator<Item = usize>) {
        items.into_iter().for_each(|item| self.add(item, 0.0));
    }

    pub(crate) fn len(&self) -> usize {
        self.listed.len()
    }

    /// The listed item at position `at`, and its amount.
    pub(crate) fn get(&self, at: usize) -> (usize, f64) {
        (self.listed[at], self.amounts[self.listed[at]])
    }

    /// The amount of one item.
    pub(crate) fn of(&self, item: usize) -> f64 {
        if self.amounts[item].is_nan() { 0.0 } else { self.amounts[item] }
    }

    pub(crate) fn clear(&mut self) {
        self.listed.drain(..).for_each(|item| self.amounts[item] = f64::NAN);
    }
}
