"""Measure lesovoz, and print the tables of docs/performance.md. Exit with 1 if a floor is missed.

The program runs in this environment, so a variable that is set for the bench reaches it.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from checks import REPOSITORY
from checks.bench.conditions import mountains, winter
from checks.bench.felling import felling
from checks.bench.harness import Bench
from checks.bench.machines import machines
from checks.bench.optima import methods, optima
from checks.bench.scale import scale
from checks.bench.suite import KINDS, Settings, suite
from checks.bench.targets import efforts, steadiness, targets
from checks.bench.trials import TRIALS
from checks.bench.worth import worth

PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (optima, targets, steadiness, felling, machines, winter, mountains, efforts, methods, scale)
}
USUAL_PARTS = [*PARTS, "suite"]
PART_NAMES = [*USUAL_PARTS, "worth"]


def absolute(text: str) -> Path:
    return Path(text).resolve()


def words(text: str) -> list[str]:
    return text.split(",")


def numbers(text: str) -> list[int]:
    return sorted({int(word) for word in words(text)})


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python3 -m checks.bench", description=__doc__)
    target = REPOSITORY / "target"
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PART_NAMES)}; by default all but worth")
    add("--program", type=absolute, default=target / "release" / "lesovoz", help="by default the release build")
    add("--data", type=absolute, default=REPOSITORY.parent / "shared", help="the folder of optional outside data")
    add("--work", type=absolute, default=target / "bench", help="where generated leases are kept")
    add = parser.add_argument_group("the suite").add_argument
    add("--kinds", type=words, default=list(KINDS), help=f"by default {','.join(KINDS)}")
    add("--seeds", type=numbers, default=[1, 2, 3, 4], help="the seeds of the search; by default 1,2,3,4")
    add("--lease-seed", type=int, default=1, help="the seed of the generated leases; by default 1")
    add("--effort", choices=["quick", "normal", "thorough"], default="normal")
    add("--save", type=Path, metavar="JSON", help="write the results")
    add("--against", type=Path, metavar="JSON", help="compare with saved results, and fail on a loss of npv or time")
    add("--load", type=Path, metavar="JSON", help="take saved results instead of planning")
    add = parser.add_argument_group("worth, which also takes --seeds and --lease-seed").add_argument
    add("--trials", type=words, default=list(TRIALS), help="by default all those of checks/bench/trials.py")
    options = parser.parse_args()
    for chosen, known in [(options.parts, PART_NAMES), (options.kinds, list(KINDS)), (options.trials, list(TRIALS))]:
        if unknown := [name for name in chosen if name not in known]:
            parser.error(f"{unknown[0]!r} is not one of {', '.join(known)}")
    if not options.load and not options.program.is_file():
        parser.error(f"there is no program at {options.program}; run `make build`, or give --program")
    return options


def main() -> None:
    options = read_options()
    settings = Settings(
        options.kinds, options.seeds, options.lease_seed, options.effort, options.save, options.against, options.load
    )
    options.work.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=options.work) as scratch:
        bench = Bench(options.program, options.data, options.work, Path(scratch))
        for part in dict.fromkeys(options.parts or USUAL_PARTS):
            if part == "suite":
                suite(bench, settings)
            elif part == "worth":
                worth(bench, settings, options.trials)
            else:
                PARTS[part](bench)
    if bench.missed:
        sys.exit("\n".join(["", "Missed floors:", *(f"- {name}" for name in bench.missed)]))


if __name__ == "__main__":
    main()
