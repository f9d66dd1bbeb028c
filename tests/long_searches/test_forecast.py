"""The estimate of the share done, against the work that a search turns out to need."""

import numpy as np
import pytest
from support.stoppable import random_matrix, solve_for

import nx_mct
from nx_mct.search.clique import engine
from nx_mct.search.clique.forecast import Forecast


@pytest.fixture
def estimates(monkeypatch, tune):
    """Lists the search's work, the share done and the forecast's work, for a report at each slice."""
    tune(seconds_between_reports=0, seconds_to_tighten=0, engines=("clique",))
    fraction_done, listed = Forecast.fraction_done, []

    def recording(self, frontier):
        done = fraction_done(self, frontier)
        listed.append((frontier.work, done, self._spent))
        return done

    monkeypatch.setattr(Forecast, "fraction_done", recording)
    return listed


def uneven(n):
    """Degrees of a wide spread, as in the p_hat graphs."""
    stream = np.random.default_rng(1)
    pull = stream.uniform(0.5, 1, n)
    upper = np.triu(stream.random((n, n)) < (pull + pull[:, None]) / 2, 1)
    return upper | upper.T


@pytest.mark.parametrize(
    "make",
    [lambda: random_matrix(225, 0.9), lambda: random_matrix(750, 0.5), lambda: uneven(460)],
    ids=["packed batches", "coloured batches", "uneven"],
)
def test_the_estimate_is_within_a_factor_of_two_and_cheap(make, estimates):
    nx_mct.solve(make(), threads=1, progress=lambda now: None)
    total, _, spent = estimates[-1]
    ratios = [done * total / work for work, done, _ in estimates if work >= total / 10]
    assert len(ratios) > 20
    assert 0.5 <= min(ratios) <= max(ratios) <= 2
    assert spent <= 0.025 * total  # the last path overshoots


def test_a_hopeless_search_is_hardly_begun(estimates):
    solve_for(100_000_000, random_matrix(1000, 0.9), threads=1, progress=lambda now: None)
    assert 0 < estimates[-1][1] < 1e-6


def test_nothing_is_sampled_unless_progress_is_asked_for(monkeypatch):
    monkeypatch.delattr(engine, "Forecast")
    assert nx_mct.solve(random_matrix(200, 0.8), threads=1).optimal
