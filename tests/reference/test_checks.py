"""The checks themselves: the audit finds a spoilt plan, and the bench fails on a loss."""

import json
import shutil
import subprocess
import sys

import pytest
from osgeo import ogr

from checks import REPOSITORY
from checks.audit import audit


@pytest.mark.parametrize(
    ("statement", "kind"),
    [
        ("UPDATE roads SET haul_cost = haul_cost / 2", "money"),
        ("UPDATE roads SET effort_m = 0.9 * effort_m", "effort"),
        ("UPDATE roads SET earth_cut_m3 = earth_fill_m3, earth_fill_m3 = earth_cut_m3", "earth"),
        ("UPDATE roads SET earth_fill_m3 = 0.9 * earth_fill_m3", "earth_total"),
        ("UPDATE roads SET next_id = NULL", "tree"),
        ("UPDATE loads SET volume_m3 = 1.1 * volume_m3", "volume"),
        ("UPDATE loads SET stage = 1", "stage"),
        ("UPDATE loads SET skid_m = skid_m / 2", "parts"),
    ],
)
def test_the_audit_finds_a_spoilt_plan(lesovoz, project, tmp_path, statement, kind):
    plan = lesovoz("plan", project("gentle"), "--effort", "quick", "--only", "gpkg")
    spoilt = shutil.copytree(plan.folder, tmp_path / "spoilt")
    package = ogr.Open(str(spoilt / "plan.gpkg"), update=True)
    package.ExecuteSQL(statement)
    del package
    _, faults = audit(project("gentle"), spoilt)
    assert kind in [line.split(":")[0] for line in faults]


def saved_suite(path, npvs, seconds):
    times = [seconds] * len(npvs)
    sample = {"seeds": list(range(len(npvs))), "npvs": npvs, "seconds": times, "cpu_seconds": times}
    path.write_text(json.dumps({"lease_seed": 1, "effort": "normal", "environment": {}, "kinds": {"project": sample}}))
    return path


@pytest.mark.parametrize("base_npv", [1000, -1000])
@pytest.mark.parametrize(
    ("npv_change", "seconds", "status", "words"),
    [
        (0, 10, 0, "identical"),
        (-2, 10.9, 0, "within noise"),
        (3, 5, 0, "better"),
        (-3, 10, 1, "suite, project: npv"),
        (0, 11.1, 1, "suite, project: time"),
    ],
)
def test_the_suite_fails_on_a_loss_beyond_the_noise(tmp_path, base_npv, npv_change, seconds, status, words):
    """The seeds have a standard deviation of 1.29, so the noise is 2.447 x 1.29 x sqrt(1/4 + 1/4) = 2.23."""
    npvs = [base_npv + seed for seed in range(4)]
    before = saved_suite(tmp_path / "before.json", npvs, 10)
    after = saved_suite(tmp_path / "after.json", [npv + npv_change for npv in npvs], seconds)
    command = [sys.executable, "-B", "-m", "checks.bench", "suite", "--work", tmp_path]
    run = subprocess.run(
        [*command, "--load", after, "--against", before], cwd=REPOSITORY, capture_output=True, text=True
    )
    assert run.returncode == status
    assert words in run.stdout + run.stderr
