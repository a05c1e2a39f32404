"""The link graphs whose best plan is proven, and what the README claims of them."""

import csv
from dataclasses import dataclass
from pathlib import Path

from checks import CHECKS

# These sets are in the repository.
GENERATED_SETS = ("forest", "seasons", "felling")
# These belong to third parties, and are optional outside data.
PUBLISHED_SETS = ("fixed_charge", "steiner")
# The README's claim: every plan is within this of the best.
MOST_GAP_PCT = 0.001
# Two sums of one plan may differ by this much.
ROUNDING_PCT = 0.00001
# The optima are given to two decimals, so a plan may also seem to beat one by this much money.
ROUNDING_OF_OPTIMA = 0.005


def set_folder(name: str, outside_data: Path) -> Path:
    """Say where a set is. The folder of a published set may not exist."""
    return (outside_data if name in PUBLISHED_SETS else CHECKS) / "optima" / name


@dataclass(frozen=True)
class Optimum:
    """A case of a set, and the npv of its best plan."""

    name: str
    project: Path
    best_npv: float


def read_optima(folder: Path) -> list[Optimum]:
    with open(folder / "optima.csv") as table:
        rows = list(csv.DictReader(table))
    return [Optimum(row["name"], folder / row["name"] / "project.toml", float(row["best_npv"])) for row in rows]


@dataclass(frozen=True)
class Gap:
    """How a plan compares with the optimum.

    `percent` is the npv that is lost, as a share of the optimum's size. It is negative for a plan that beats the
    optimum, and NaN where there is no plan. `faults` says why the plan does not count, if it does not.
    """

    name: str
    percent: float
    seconds: float
    faults: list[str]
