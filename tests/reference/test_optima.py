"""The README's claim about proven optima, case by case."""

import functools
import os
from dataclasses import replace
from pathlib import Path

import pytest

from checks.gaps import measure_gap
from checks.proven import GENERATED_SETS, MOST_GAP_PCT, PUBLISHED_SETS, ROUNDING_PCT, read_optima, set_folder

OUTSIDE_DATA = Path(os.environ["LESOVOZ_DATA"])
gap_of = functools.cache(measure_gap)


def cases_of(*sets):
    """Give a parameter for each case, and one that is skipped for a published set that is not there."""
    parameters = []
    for name in sets:
        folder = set_folder(name, OUTSIDE_DATA)
        if name in PUBLISHED_SETS and not folder.is_dir():
            skip = pytest.mark.skip(reason=f"the optional outside data has no {folder}")
            parameters.append(pytest.param(None, id=name, marks=skip))
        else:
            parameters += [pytest.param(optimum, id=f"{name}/{optimum.name}") for optimum in read_optima(folder)]
    return parameters


@pytest.mark.parametrize("optimum", cases_of(*GENERATED_SETS, *PUBLISHED_SETS))
def test_the_optimum_is_reached_and_not_beaten(program, optimum):
    gap = gap_of(program, optimum)
    # To beat the optimum is one of the faults.
    assert gap.faults == []
    assert gap.percent <= MOST_GAP_PCT


@pytest.mark.parametrize("method", ["greedy", "floyd-warshall", "spanning-tree"])
@pytest.mark.parametrize("optimum", cases_of("forest"))
def test_no_published_method_does_better(program, optimum, method):
    gap = measure_gap(program, optimum, ["--method", method])
    assert gap.faults == []
    assert gap.percent >= gap_of(program, optimum).percent - ROUNDING_PCT


def test_a_plan_that_beats_its_optimum_is_a_fault(program):
    optimum = read_optima(set_folder("forest", OUTSIDE_DATA))[0]
    gap = measure_gap(program, replace(optimum, best_npv=optimum.best_npv / 10), ["--method", "greedy"])
    assert gap.percent < 0
    assert "better than the proven optimum" in gap.faults[0]
