"""Which images should be labelled in one shift, when each label is cross-checked against the others?

The images are scikit-learn's handwritten digits. The minutes are synthetic.
"""

import numpy as np
from sklearn.datasets import load_digits
from sklearn.neighbors import KNeighborsClassifier

import subsup

images, digits = load_digits(return_X_y=True)
minutes = 1 + images.sum(axis=1) / 300  # more ink takes longer

likeness = subsup.FacilityLocation(images, similarity="gaussian")
effort = subsup.Linear(minutes) + subsup.Coordination(per_pair=0.1)
batch = subsup.maximize(likeness, effort, budget=120, method="greedy")
print(batch)

by_chance = np.random.default_rng(0).choice(len(images), len(batch.selected), replace=False)
for name, rows in ("these", np.array(batch.selected)), ("as many at random", by_chance):
    model = KNeighborsClassifier(1).fit(images[rows], digits[rows])
    print(f"nearest-neighbour accuracy with {name}: {model.score(images, digits):.1%}")
