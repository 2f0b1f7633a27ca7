"""Where should sensors stand, when those that are close together interfere? All data is synthetic."""

import numpy as np

import subsup

rng = np.random.default_rng(0)
sites, events = rng.uniform(0, 10, (40, 2)), rng.uniform(0, 10, (200, 2))  # in km
prices = rng.uniform(80, 160, len(sites))

to_events = np.linalg.norm(sites[:, None] - events, axis=2)
detection = subsup.ProbabilisticCoverage(0.9 * np.exp(-((to_events / 2) ** 2)))

apart = np.linalg.norm(sites[:, None] - sites, axis=2)
shielding = np.triu(apart < 3, k=1) * 60.0
cost = subsup.Linear(prices) + subsup.Pairwise(shielding) + subsup.Coordination(per_pair=5)

network = subsup.maximize(detection, cost, budget=1000)
print(network)
print(f"it expects to detect {network.value:.0f} of {len(events)} events")
for part in cost.parts:
    print(f"{part}: {part(network.selected):.0f}")
