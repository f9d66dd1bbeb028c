"""How the referee moves the shares of a race."""

from types import SimpleNamespace

import numpy as np
import pytest
from support.solver_parts import new_run

from nx_mct.search.clique.engine import CliqueEngine
from nx_mct.search.model import Solution
from nx_mct.search.workers.referee import Referee
from nx_mct.search.workers.search import Entrant


def search_with(gap, **entrant):
    frontier = SimpleNamespace(done=0.0, fraction_done=lambda: frontier.done)
    return SimpleNamespace(
        entrant=Entrant(CliqueEngine, **entrant), engine=CliqueEngine, frontier=frontier, gap=lambda best: gap
    )


@pytest.mark.parametrize(("progress", "share"), [(0.03, 0.25), (0.001, 1)])
def test_a_rival_with_a_tighter_bound_is_held_back_only_while_the_favourite_advances(kernel, progress, share):
    referee = Referee(new_run(kernel))
    favourite, rival = search_with(10, is_favourite=True), search_with(2)

    def shares_after(steps, gain):
        for _ in range(steps):
            favourite.frontier.done += gain
            referee.revise([favourite, rival], Solution(np.arange(2), 2), 10**8)
        return favourite.share, rival.share

    assert shares_after(6, progress) == (1, share)
    assert shares_after(4, 0) == (1, 1)
