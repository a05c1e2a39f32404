"""Run each small case of a set, and hold the result against the set's cases.toml. Exit with 1 if any fails.

checks/README.md describes the keys of a case.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

TIME_LIMIT_S = 20


@dataclass(frozen=True)
class Case:
    """A small input, with its table of cases.toml."""

    name: str
    folder: Path
    table: dict[str, Any]


def read_cases(folder: Path) -> list[Case]:
    tables = tomllib.loads((folder / "cases.toml").read_text())
    return [Case(name, folder / table.get("folder", name), table) for name, table in tables.items()]


def failure(program: Path, case: Case) -> str | None:
    """Run a case, and say what is wrong with the result, if anything is."""
    table = case.table
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch) / "out"
        command = [program.resolve(), table.get("command", "plan"), "project.toml", "--out", out]
        try:
            run = subprocess.run(
                command + table.get("options", []),
                cwd=case.folder,
                env=os.environ | table.get("environment", {}),
                capture_output=True,
                text=True,
                timeout=TIME_LIMIT_S,
            )
        except subprocess.TimeoutExpired:
            return f"no end within {TIME_LIMIT_S} s"
        if run.returncode == 1 and "refuses" in table and re.search(table["refuses"], run.stderr, re.IGNORECASE):
            return None
        if run.returncode:
            return f"exit {run.returncode}: {' '.join(run.stderr.split())[:150]}"
        summary = json.loads((out / "summary.json").read_text())
        stands = json.loads((out / "stands.geojson").read_text())["features"]
    stand_fields = [list(stand["properties"].values()) for stand in stands]
    text = run.stderr + json.dumps([summary["warnings"], stand_fields], ensure_ascii=False)
    return failure_of_plan(table, summary, text)


def failure_of_plan(table: dict[str, Any], summary: dict[str, Any], text: str) -> str | None:
    """Judge a run that wrote a plan. `text` is all that the run said, with its stands' fields."""
    if not {"figures", "says", "never"} & set(table):
        return "it is not refused"
    for path, wanted in table.get("figures", {}).items():
        found = figure_at(summary, path)
        least, most = wanted if isinstance(wanted, list) else sorted([0.99 * wanted, 1.01 * wanted])
        if found is None or not least <= found <= most:
            return f"{path} is {found}, not {wanted}"
    if "says" in table and not re.search(table["says"], text, re.IGNORECASE):
        return f"it does not say /{table['says']}/"
    if "never" in table and re.search(table["never"], text, re.IGNORECASE):
        return f"it says /{table['never']}/"
    return None


def figure_at(summary: dict[str, Any], path: str) -> Any:
    """Follow a path such as `stages.0.volume_m3` into the summary. Give None where it leads nowhere."""
    found: Any = summary
    for step in path.split("."):
        if isinstance(found, list):
            found = found[int(step)] if int(step) < len(found) else None
        elif found is not None:
            found = found.get(step)
    return found


def main() -> None:
    parser = argparse.ArgumentParser("python3 -m checks.run_cases", description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("folder", type=Path, help="a set, such as checks/cases/reading")
    options = parser.parse_args()
    cases = read_cases(options.folder)
    failed = 0
    for case in cases:
        if reason := failure(options.program, case):
            print(f"{case.name}: {reason}", flush=True)
            failed += 1
    print(f"{len(cases) - failed} passed, {failed} failed")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
