"""What the tests share: the program, the projects, and plans that are made once however many tests read them."""

import functools
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from checks import leases

GENERATED = {"small": leases.SMALL, "mountains": leases.MOUNTAINS, "gentle": leases.GENTLE, "lease": leases.FULL}


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make test-data`, and run by `make test-release`")


@dataclass(frozen=True)
class Written:
    """The folder that a command wrote."""

    folder: Path

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def npv(self):
        return self.summary["npv"]


@pytest.fixture(scope="session")
def program():
    return Path(os.environ["LESOVOZ"])


@pytest.fixture(scope="session")
def lesovoz(program, tmp_path_factory):
    """Runs a command on a project. A second call with the same arguments gets the first one's folder, to read only."""

    @functools.cache
    def run(command, project, *options):
        out = tmp_path_factory.mktemp(command)
        subprocess.run([program, command, project, "--out", out, "--quiet", *options], check=True)
        return Written(out)

    return run


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """Finds a project file of a generated lease, or of real layers. Without the outside data, it skips the test."""
    cache = tmp_path_factory.mktemp("leases")

    def find(case, name="project"):
        if case in GENERATED:
            return GENERATED[case].folder(cache) / f"{name}.toml"
        real = Path(os.environ["LESOVOZ_DATA"]) / "real"
        if not real.is_dir():
            pytest.skip(f"the optional outside data has no {real}")
        return real / case / f"{name}.toml"

    return find
