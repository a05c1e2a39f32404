"""Small inputs with known answers. checks/README.md lists the sets that the program does not pass yet."""

import pytest

from checks import CHECKS
from checks.run_cases import failure, read_cases

PASSING_SETS = ("accounts", "felling", "inputs", "mountains", "reading", "timber")
CASES = {f"{name}/{case.name}": case for name in PASSING_SETS for case in read_cases(CHECKS / "cases" / name)}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_a_case_gives_its_known_answer(program, case):
    assert failure(program, case) is None, case.table["right"]
