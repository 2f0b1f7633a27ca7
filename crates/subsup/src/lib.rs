//! Pick the subset worth most when costs compound, and say how far from the best it can be.
