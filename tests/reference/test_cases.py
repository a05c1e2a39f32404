"""Small inputs with known answers."""

import pytest

from checks import CHECKS
from checks.run_cases import failure, read_cases

SETS = sorted(table.parent for table in (CHECKS / "cases").glob("*/cases.toml"))
CASES = {f"{folder.name}/{case.name}": case for folder in SETS for case in read_cases(folder)}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_a_case_gives_its_known_answer(program, case):
    assert failure(program, case) is None, case.table["right"]
