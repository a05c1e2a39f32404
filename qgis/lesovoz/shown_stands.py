"""A copy of filtered stands holds all of them, and a condition in `where` picks those that the map shows.

The others are not cut, but a right of way may still cross their timber.
"""

from __future__ import annotations

import itertools
import re

# In such a copy this field is 1 for a stand that the map shows, and otherwise 0.
SHOWN_FIELD = "lesovoz_shown"
IS_SHOWN = f"{SHOWN_FIELD} = 1"


def only_shown(condition: str) -> str:
    """Narrows a user's condition, which may be empty, to the stands that the map shows."""
    return f"{IS_SHOWN} AND ({condition})" if condition else IS_SHOWN


def users_condition(condition: str) -> str:
    """Undoes `only_shown`, also where the user has since typed a condition after it."""
    found = re.fullmatch(rf"\s*{IS_SHOWN}(?:\s+AND\b\s*(.*?))?\s*", condition, re.IGNORECASE | re.DOTALL)
    return _without_outer_brackets(found.group(1) or "") if found else condition


def _without_outer_brackets(condition: str) -> str:
    unquoted = re.sub(r"'[^']*'|\"[^\"]*\"", "_", condition)
    depths = list(itertools.accumulate({"(": 1, ")": -1}.get(letter, 0) for letter in unquoted))
    is_bracketed = unquoted.startswith("(") and unquoted.endswith(")") and all(depths[:-1])
    return condition[1:-1] if is_bracketed else condition
