"""The record of what is wrong with a plan."""

from collections.abc import Collection


class Faults:
    """The faults of a plan by kind, in the order in which they were found."""

    def __init__(self) -> None:
        self.details: dict[str, list[str]] = {}

    def add(self, kind: str, detail: str) -> None:
        self.details.setdefault(kind, []).append(detail)

    def expect(self, condition: object, kind: str, detail: str) -> None:
        """Add a fault unless the condition holds."""
        if not condition:
            self.add(kind, detail)

    def expect_close(
        self, reported: float | None, computed: float, kind: str, what: str, share: float = 1e-4, slack: float = 1.0
    ) -> None:
        """Add a fault unless the plan reports a figure within `slack` plus a `share` of the computed one."""
        is_close = reported is not None and abs(reported - computed) <= slack + share * abs(computed)
        self.expect(is_close, kind, f"{what}: reported {reported}, computed {computed:.2f}")

    def lines(self, skip: Collection[str]) -> list[str]:
        """Give the count and the first case of each kind that is not in `skip`."""
        kinds = [(kind, details) for kind, details in self.details.items() if kind not in skip]
        return [f"{kind}: {len(details)} x, first: {details[0]}" for kind, details in kinds]
