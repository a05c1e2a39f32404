"""Which table of the project stands on which page."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QTabWidget, QWidget

from ..language import tr
from .document import Described, Document
from .forms import Fold, TableBox
from .grids import GRIDS
from .widgets import column, scrolled

TITLES = [tr("Layers", "Слои"), tr("Rules", "Условия"), tr("Prices", "Цены"), tr("Scenarios", "Сценарии")]


def page_of(table: Described) -> int:
    """A table that this panel has never heard of still finds a place."""
    return {"class": 2, "species": 2, "scenario": 3}.get(table["name"], 0 if table["holds"] else 1)


class Pages(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__(documentMode=True)
        self.boxes: dict[str, QWidget] = {}
        for number, title in enumerate(TITLES):
            tables = [table for table in document.tables.values() if page_of(table) == number]
            for table in tables:
                self.boxes[table["name"]] = GRIDS.get(table["name"], TableBox)(document, table)
            common, rare = (
                [self.boxes[own["name"]] for own in tables if own["is_common"] == on] for on in (True, False)
            )
            folded = [Fold(", ".join(box.title() for box in rare), column(*rare))] if rare else []
            self.addTab(scrolled(*common, *folded, None), title)
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        for box in self.boxes.values():
            box.refresh()
