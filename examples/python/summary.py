"""Which patients should a published summary show, to stand for all at the least risk to privacy?

The records are the first 150 of scikit-learn's diabetes set. The risks are synthetic: each record has
its own, and two of the same sex and about the same age give away more together.
"""

import numpy as np
from sklearn.datasets import load_diabetes
from sklearn.preprocessing import scale

import subsup

records = load_diabetes(scaled=False).data[:150]
age, sex = records[:, 0], records[:, 1]
linkable = (np.abs(age[:, None] - age) <= 5) & (sex[:, None] == sex)
np.fill_diagonal(linkable, False)

likeness = subsup.FacilityLocation(scale(records), similarity="gaussian", bandwidth=3)
risk = subsup.Count() + subsup.Pairwise(2.0 * linkable)

summary = subsup.minimize_cost(likeness, risk, target="80%")
print(summary)

heedless = subsup.minimize_cost(likeness, target="80%", method="greedy")
print(f"risk {summary.cost:g}, against {risk(heedless.selected):g} for a summary chosen without heed to it")
