"""This module decides which table of the project stands on which page."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QTabWidget, QWidget

from ..language import tr
from .document import Described, Document
from .forms import Fold, SwitchBox, TableBox
from .grids import Classes, Scenarios, Species
from .machines import Machines, SkiddingBox
from .widgets import column, scrolled

TITLES = [tr("Layers", "Слои"), tr("Rules", "Условия"), tr("Prices", "Цены"), tr("Scenarios", "Сценарии")]
# These tables have a box of their own. Any other gets a plain form.
BOXES = {"class": Classes, "species": Species, "scenario": Scenarios, "skidding": SkiddingBox, "machine": Machines}


def page_of(table: Described) -> int:
    """Returns the index in `TITLES` of a table's page. Even a table that is new to this panel gets one."""
    return {"class": 2, "species": 2, "scenario": 3}.get(table["name"], 0 if table["holds"] else 1)


class Pages(QTabWidget):
    """These tabs hold a box for every table of the project, with the rare tables folded away."""

    def __init__(self, document: Document) -> None:
        super().__init__(documentMode=True)
        self.boxes: dict[str, QWidget] = {}
        for number, title in enumerate(TITLES):
            tables = [table for table in document.tables.values() if page_of(table) == number]
            for table in tables:
                plain_box = SwitchBox if table.get("is_switch") else TableBox
                self.boxes[table["name"]] = BOXES.get(table["name"], plain_box)(document, table)
            common = [self.boxes[table["name"]] for table in tables if table["is_common"]]
            rare = [self.boxes[table["name"]] for table in tables if not table["is_common"]]
            folded = [Fold(", ".join(box.title() for box in rare), column(*rare))] if rare else []
            self.addTab(scrolled(*common, *folded, None), title)
        document.loaded.connect(self.refresh)
        document.edited.connect(self._refresh_table)
        self.refresh()

    def refresh(self) -> None:
        for box in self.boxes.values():
            box.refresh()

    def _refresh_table(self, name: str) -> None:
        """Refreshes the box of an edited table or top key, and the boxes that show something of it."""
        # Other tables offer the classes by name, and a scenario shows the keys of any table.
        if name == "class":
            self.refresh()
        else:
            for shown in {name if name in self.boxes else "", "scenario"}:
                self.boxes[shown].refresh()
        if name == "machine":
            self.boxes["skidding"].refresh()
