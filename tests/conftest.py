import numpy as np
import pytest

import subsup


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def similarity(rng):
    """Ten items and fifteen targets."""
    return rng.random((10, 15)) ** 3


@pytest.fixture
def prices(rng):
    return rng.uniform(1, 3, 10)


@pytest.fixture
def problem(similarity, prices):
    cost = subsup.Linear(prices) + subsup.Coordination(0.5)
    return subsup.Problem(subsup.FacilityLocation.from_similarity(similarity), cost)
