"""Running totals."""

from collections.abc import Mapping
from typing import TypeVar

Name = TypeVar("Name")


class Sums(dict[Name, float]):
    """Totals by name. A name that nothing was added to reads as 0, and reading does not enter it."""

    def __missing__(self, name: Name) -> float:
        return 0

    def add(self, amounts: Mapping[Name, float]) -> None:
        for name, amount in amounts.items():
            self[name] += amount
