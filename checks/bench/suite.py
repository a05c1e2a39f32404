"""The suite: several kinds of problem, each planned with several seeds, for judging a change to the search."""

import json
import math
import os
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from statistics import mean, median

from checks import REPOSITORY
from checks.bench.harness import Bench, row, table
from checks.leases import MOUNTAINS, SMALL, in_ten_single_years

# Each kind finds its project file, given the seed of the generated lease.
KINDS: dict[str, Callable[[Bench, int], Path]] = {
    "project": lambda bench, seed: bench.project(replace(SMALL, seed=seed)),
    "winter": lambda bench, seed: bench.project(replace(SMALL, seed=seed), "winter"),
    "raster_haul": lambda bench, seed: bench.project(replace(SMALL, seed=seed), "raster_haul"),
    "mountains": lambda bench, seed: bench.project(replace(MOUNTAINS, seed=seed)),
    "demo": lambda bench, seed: REPOSITORY / "fixtures" / "demo" / "project.toml",
    "felling": lambda bench, seed: bench.project(replace(SMALL, seed=seed), "felling"),
    "decade": lambda bench, seed: bench.project(replace(SMALL, seed=seed), "decade"),
    "ten_years": lambda bench, seed: in_ten_single_years(bench.project(replace(SMALL, seed=seed))),
}
MOST_TIME_GROWTH_PCT = 10
# Where all seeds agree there is no noise, and yet a change of the last digits is no loss.
LEAST_NOISE_PCT = 0.001


@dataclass(frozen=True)
class Settings:
    """What to run, and the files of results to write and to compare with."""

    kinds: list[str]
    seeds: list[int]
    lease_seed: int
    effort: str
    save: Path | None
    against: Path | None
    load: Path | None


@dataclass(frozen=True)
class Sample:
    """The runs of one kind. Each list has an entry for every seed of the search."""

    seeds: list[int]
    npvs: list[float]
    seconds: list[float]
    cpu_seconds: list[float]

    def percent(self, money: float) -> float:
        """Express money as a share of the mean npv's size. The npv of `raster_haul` is negative."""
        return 100 * money / abs(mean(self.npvs))


@dataclass(frozen=True)
class Results:
    """A run of the suite, as it is saved. `environment` notes the program's variables, to tell trials apart."""

    lease_seed: int
    effort: str
    environment: dict[str, str]
    kinds: dict[str, Sample] = field(default_factory=dict)

    @staticmethod
    def read(path: Path) -> "Results":
        try:
            saved = json.loads(path.read_text())
            kinds = {kind: Sample(**sample) for kind, sample in saved["kinds"].items()}
            return Results(saved["lease_seed"], saved["effort"], saved["environment"], kinds)
        except (OSError, ValueError, KeyError, TypeError) as error:
            sys.exit(f"{path} is not a saved run of the suite: {error}")

    def write(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(asdict(self), indent=2) + "\n")


def suite(bench: Bench, settings: Settings) -> None:
    """Print the npv, its spread and the time of each kind, and then how they differ from a saved run."""
    if settings.load:
        results = Results.read(settings.load)
        kinds = [kind for kind in settings.kinds if kind in results.kinds]
    else:
        environment = {name: text for name, text in os.environ.items() if name.startswith("LESOVOZ_")}
        results = Results(settings.lease_seed, settings.effort, environment)
        kinds = settings.kinds
    earlier = Results.read(settings.against) if settings.against else None
    if earlier:
        if (earlier.lease_seed, earlier.effort) != (results.lease_seed, results.effort):
            sys.exit(f"{settings.against} was run with --lease-seed {earlier.lease_seed} --effort {earlier.effort}")
        if not set(kinds) & set(earlier.kinds):
            sys.exit(f"{settings.against} has only these kinds: {', '.join(earlier.kinds)}")

    table("kind", "mean npv, M", "best less worst, %", "median time, s", "median CPU time, s")
    for kind in kinds:
        if not settings.load:
            results.kinds[kind] = measure(bench, kind, settings)
        sample = results.kinds[kind]
        spread_pct = sample.percent(max(sample.npvs) - min(sample.npvs))
        times = f"{median(sample.seconds):.2f}", f"{median(sample.cpu_seconds):.2f}"
        row(kind, f"{mean(sample.npvs) / 1e6:.2f}", f"{spread_pct:.2f}", *times)
        # Saving after each kind keeps what an interrupted run has measured.
        if settings.save:
            results.write(settings.save)
    if earlier:
        compare(bench, earlier.kinds, {kind: results.kinds[kind] for kind in kinds})


def measure(bench: Bench, kind: str, settings: Settings) -> Sample:
    project = KINDS[kind](bench, settings.lease_seed)
    runs = [
        bench.plan(project, f"--seed={seed}", f"--effort={settings.effort}", audit=False) for seed in settings.seeds
    ]
    return Sample(
        seeds=settings.seeds,
        npvs=[run.summary["npv"] for run in runs],
        seconds=[run.seconds for run in runs],
        cpu_seconds=[run.cpu_seconds for run in runs],
    )


def noise_pct(before: Sample, after: Sample) -> float:
    """Say how far the seeds alone may move the mean npv: half the 95 % interval of Student's two-sample t-test.

    The search is chaotic, so two runs with one seed count as unrelated. One seed on each side tells nothing of the
    noise, which is then infinite.
    """
    # Imported late, since the bench's own memory would count in the peak of the runs that other parts measure.
    from scipy.special import stdtrit

    degrees_of_freedom = len(before.npvs) + len(after.npvs) - 2
    if not degrees_of_freedom:
        return math.inf
    squares = sum((npv - mean(sample.npvs)) ** 2 for sample in (before, after) for npv in sample.npvs)
    standard_error = math.sqrt(squares / degrees_of_freedom * (1 / len(before.npvs) + 1 / len(after.npvs)))
    return max(before.percent(float(stdtrit(degrees_of_freedom, 0.975)) * standard_error), LEAST_NOISE_PCT)


def has_the_same_npvs(before: Sample, after: Sample) -> bool:
    """Tell whether every seed of `after` was run before, and gave exactly the same npv."""
    return set(zip(after.seeds, after.npvs, strict=True)) <= set(zip(before.seeds, before.npvs, strict=True))


def growth_pct(before: list[float], after: list[float]) -> float:
    return 100 * (median(after) / median(before) - 1)


def compare(bench: Bench, earlier: dict[str, Sample], later: dict[str, Sample]) -> None:
    """Print each kind's changes. To lose npv beyond the noise, or to take over a tenth longer, misses a floor."""
    table("against the saved run", "npv, %", "noise, %", "npv", "time, %", "CPU time, %", "time")
    changes = []
    noises = []
    for kind, after in later.items():
        if kind not in earlier:
            row(kind, "", "", "not in the saved run", "", "", "")
            continue
        before = earlier[kind]
        change = before.percent(mean(after.npvs) - mean(before.npvs))
        noise = noise_pct(before, after)
        if has_the_same_npvs(before, after):
            # The means may differ all the same, if fewer seeds were run this time.
            change = 0
            verdict = "identical"
        elif math.isinf(noise):
            verdict = "too few seeds to tell"
        elif abs(change) <= noise:
            verdict = "within noise"
        elif change > 0:
            verdict = "better"
        else:
            verdict = bench.floor(f"suite, {kind}: npv", False)
        time_pct = growth_pct(before.seconds, after.seconds)
        cpu_pct = growth_pct(before.cpu_seconds, after.cpu_seconds)
        in_time = bench.floor(f"suite, {kind}: time", time_pct <= MOST_TIME_GROWTH_PCT)
        row(kind, f"{change:+.3f}", f"{noise:.3f}", verdict, f"{time_pct:+.1f}", f"{cpu_pct:+.1f}", in_time)
        changes.append(change)
        noises.append(noise)
    # A small loss in every kind may hide in the noise of each, and show only in their mean.
    if len(changes) > 1:
        row("mean of the kinds", f"{mean(changes):+.3f}", f"{math.hypot(*noises) / len(noises):.3f}", "", "", "", "")
