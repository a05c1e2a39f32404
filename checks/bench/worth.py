"""What each move and branch of the search is worth: the npv that is lost without it."""

import hashlib
import json
import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean, stdev

from checks.bench.harness import Bench, row, table
from checks.bench.suite import KINDS, Settings
from checks.bench.trials import TRIALS
from checks.leases import MOUNTAINS, TINY
from checks.proven import GENERATED_SETS, MOST_GAP_PCT, PUBLISHED_SETS, read_optima, set_folder

# The proven cases are so small that the whole search solves them without almost any one move. A search that stops
# at the first generation of starts without gain tells more about larger ones.
ONE_GENERATION = "strategy.idle_generations_on_links=1"
# Some moves act only on problems that the suite lacks. A kind whose name begins with `quick_` is planned with that
# effort, so that no later round can make up for a move.
QUICK = "quick_"
OTHER_KINDS: dict[str, Callable[[Bench, int], Path]] = {
    "few_points": lambda bench, seed: bench.project(replace(TINY, seed=seed), "raster_haul"),
    "machines": lambda bench, seed: bench.project(replace(MOUNTAINS, seed=seed), "machines"),
    "winter_mountains": lambda bench, seed: bench.project(replace(MOUNTAINS, seed=seed), "winter"),
}


@dataclass(frozen=True)
class Outcome:
    npv: float
    cpu_seconds: float


class Plans:
    """Makes each plan once. The outcomes are kept on disk for this build of the program, so a run can be resumed."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        build = hashlib.sha256(bench.program.read_bytes()).hexdigest()[:12]
        self.file = bench.lease_cache / f"worth-{build}.json"
        self.known: dict[str, list[float]] = json.loads(self.file.read_text()) if self.file.exists() else {}

    def outcome(self, project: Path, seed: int, tuning: str, effort: str = "normal") -> Outcome:
        name = f"{project} {seed} {effort} {os.environ.get('LESOVOZ_TUNING', '')} {tuning}"
        if name not in self.known:
            options = [f"--seed={seed}", f"--effort={effort}", "--only=summary"]
            run = self.bench.plan(project, *options, audit=False, tuning=tuning)
            self.known[name] = [run.summary["npv"], run.cpu_seconds]
            self.file.write_text(json.dumps(self.known))
        return Outcome(*self.known[name])


def worth(bench: Bench, settings: Settings, names: list[str]) -> None:
    """Print, for each trial and each problem that it bears on, the npv that is lost and the change in time."""
    plans = Plans(bench)
    table("without", "on", "npv lost, %", "noise, %", "optima missed", "CPU time, %")
    for name in names:
        trial = TRIALS[name]
        for problem in trial.problems:
            if problem in GENERATED_SETS + PUBLISHED_SETS:
                row(name, problem, *on_optima(plans, problem, trial.tuning, settings))
            else:
                row(name, problem, *on_terrain(plans, problem, trial.tuning, settings))


def on_terrain(plans: Plans, kind: str, tuning: str, settings: Settings) -> list[str]:
    """Compare seed by seed. A seed draws the same sketch whatever follows it, so this has far less noise than
    comparing two means."""
    project = (KINDS | OTHER_KINDS)[kind.removeprefix(QUICK)](plans.bench, settings.lease_seed)
    effort = "quick" if kind.startswith(QUICK) else "normal"
    usual = [plans.outcome(project, seed, "", effort) for seed in settings.seeds]
    without = [plans.outcome(project, seed, tuning, effort) for seed in settings.seeds]
    losses = [100 * (before.npv - after.npv) / abs(before.npv) for before, after in zip(usual, without, strict=True)]
    return [*mean_and_noise(losses), "", time_change(usual, without)]


def on_optima(plans: Plans, set_name: str, tuning: str, settings: Settings) -> list[str]:
    """Give the growth of a set's mean gap, and count the runs that miss the optimum, with the move and without."""
    folder = set_folder(set_name, plans.bench.outside_data)
    if set_name in PUBLISHED_SETS and not folder.is_dir():
        return ["", "", f"skipped: there is no {folder}", ""]
    runs = [(optimum, seed) for optimum in read_optima(folder) for seed in settings.seeds]

    def gaps(outcomes: list[Outcome]) -> list[float]:
        bests = [optimum.best_npv for optimum, _ in runs]
        return [100 * (best - outcome.npv) / abs(best) for best, outcome in zip(bests, outcomes, strict=True)]

    usual = [plans.outcome(optimum.project, seed, ONE_GENERATION) for optimum, seed in runs]
    without = [plans.outcome(optimum.project, seed, f"{ONE_GENERATION} {tuning}") for optimum, seed in runs]
    losses = [after - before for before, after in zip(gaps(usual), gaps(without), strict=True)]
    missed = [sum(gap > MOST_GAP_PCT for gap in gaps(outcomes)) for outcomes in (usual, without)]
    return [*mean_and_noise(losses), f"{missed[0]}, then {missed[1]} of {len(runs)}", time_change(usual, without)]


def mean_and_noise(losses: list[float]) -> list[str]:
    """The noise is half the 95 % interval of the mean, by Student's t."""
    # Imported late, since the bench's own memory would count in the peak of the runs that other parts measure.
    from scipy.special import stdtrit

    count = len(losses)
    noise = float(stdtrit(count - 1, 0.975)) * stdev(losses) / math.sqrt(count) if count > 1 else math.inf
    return [f"{mean(losses):z.3f}", f"{noise:.3f}"]


def time_change(usual: list[Outcome], without: list[Outcome]) -> str:
    ratio = sum(outcome.cpu_seconds for outcome in without) / sum(outcome.cpu_seconds for outcome in usual)
    return f"{100 * (ratio - 1):+.0f}"
