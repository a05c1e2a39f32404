"""The tables of classes, species and scenarios."""

from __future__ import annotations

import copy
import textwrap

from qgis.PyQt.QtWidgets import QGroupBox, QHeaderView, QInputDialog, QTableWidget, QVBoxLayout, QWidget

from ..language import tr
from .document import Address, Described, Document
from .editors import editor
from .widgets import button, fit_height, label, row, tool

HEADING_LETTERS = 15


class Grid(QGroupBox):
    """An entry of the table in each row, or in each column where the keys are many."""

    is_turned = False

    def __init__(self, document: Document, table: Described, title: str, hint: str) -> None:
        super().__init__(title, objectName=f"table:{table['name']}")
        self.document, self.name, self.keys = document, table["name"], table["keys"]
        self.shown: list[Address] | None = None
        self.editors: list[QWidget] = []
        self.cells, self.hint = QTableWidget(), label(hint)
        self.buttons = row(
            tool(f"add:{self.name}", "symbologyAdd.svg", tr("Add", "Добавить"), self.add),
            tool(f"remove:{self.name}", "symbologyRemove.svg", tr("Remove", "Удалить"), self.remove),
            None,
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        for widget in (self.hint, self.cells, self.buttons):
            layout.addWidget(widget)

    def entries(self) -> list[Address]:
        return [(self.name, place) for place in range(len(self.document.rows(self.name)))]

    def heading(self, entry: Address) -> str:
        return str(int(entry[1]) + 1)

    def current(self) -> int:
        return int(self.cells.currentColumn() if self.is_turned else self.cells.currentRow())

    def add(self) -> None:
        self.document.set((self.name, len(self.entries())), {})

    def remove(self) -> None:
        if self.current() >= 0:
            self.document.set(self.entries()[self.current()], None)

    def refresh(self) -> None:
        if self.shown != self.entries():
            self.shown = self.entries()
            self._build(self.shown)
        for own in self.editors:
            own.refresh()

    def _build(self, entries: list[Address]) -> None:
        for own in self.editors:
            own.setObjectName("")
        self.editors, cells = [], self.cells
        headings = [list(map(self.heading, entries)), [key["title"] for key in self.keys]]
        down, across = headings[::-1] if self.is_turned else headings
        cells.setRowCount(0)
        cells.setRowCount(len(down))
        cells.setColumnCount(len(across))
        cells.setVerticalHeaderLabels([textwrap.fill(title, HEADING_LETTERS) for title in down])
        cells.setHorizontalHeaderLabels([textwrap.fill(title, 10) for title in across])
        for place, entry in enumerate(entries):
            for number, key in enumerate(self.keys):
                self.editors.append(editor(self.document, (*entry, key["name"]), key))
                self.editors[-1].setFrame(False)
                cells.setCellWidget(*((number, place) if self.is_turned else (place, number)), self.editors[-1])
        cells.horizontalHeader().setDefaultSectionSize(10 * self.fontMetrics().horizontalAdvance("0"))
        cells.horizontalHeader().setStretchLastSection(not self.is_turned)
        cells.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        cells.setVisible(bool(entries))
        self.hint.setVisible(not entries)
        fit_height(cells)


class Classes(Grid):
    is_turned = True

    def __init__(self, document: Document, table: Described) -> None:
        hint = tr(
            "Spur, branch and main road have placeholder rates until you enter your own.",
            "Пока вы не ввели свои расценки, для уса, ветки и магистрали действуют условные.",
        )
        super().__init__(
            document, table, tr("Road classes, cheapest first", "Классы дорог, от дешёвых к дорогим"), hint
        )
        self.usual = button("usual_classes", tr("Enter rates", "Ввести расценки"), lambda: self._offer([]))
        winter = document.schema["winter_classes"]
        self.winter = button("winter_classes", tr("Add winter roads", "Добавить зимники"), lambda: self._offer(winter))
        self.buttons.layout().addWidget(self.usual)
        self.buttons.layout().addWidget(self.winter)

    def _offer(self, more: list[Described]) -> None:
        rows = self.document.rows(self.name) or [own["table"] for own in self.document.schema["default_classes"]]
        self.document.set((self.name,), copy.deepcopy(rows + [own["table"] for own in more]))

    def add(self) -> None:
        """Before the class that is selected, since their order matters."""
        rows = self.document.rows(self.name)
        rows.insert(self.current() if self.current() >= 0 else len(rows), {})
        self.document.set((self.name,), rows)

    def refresh(self) -> None:
        super().refresh()
        rows = self.document.rows(self.name)
        self.usual.setVisible(not rows)
        self.winter.setVisible(all(own.get("season") != "winter" for own in rows))


class Species(Grid):
    def __init__(self, document: Document, table: Described) -> None:
        hint = tr(
            "Prices by species need the stands' composition, or the species of their rows.",
            "Для цен по породам задайте у выделов состав или породу строки.",
        )
        super().__init__(document, table, tr("Species", "Породы"), hint)

    def entries(self) -> list[Address]:
        return [(self.name, code) for code in self.document.table((self.name,))]

    def heading(self, entry: Address) -> str:
        return tr("others", "прочие") if entry[1] == "other" else str(entry[1])

    def add(self) -> None:
        question = tr("Its code in the inventory; empty for all others", "Код в таксации; пусто — для всех прочих")
        code, is_given = QInputDialog.getText(self, self.title(), question)
        entry = (self.name, code.strip() or "other")
        if is_given and entry not in self.entries():
            self.document.set(entry, {})


class Scenarios(Grid):
    def __init__(self, document: Document, table: Described) -> None:
        hint = tr(
            "A scenario is the project with some settings changed: another grade limit, price or landing. "
            "Add some, and press Scenarios to see them side by side.",
            "Сценарий — это проект с изменёнными параметрами: другим уклоном, ценой или складом. "
            "Добавьте их и нажмите «Сценарии», чтобы сравнить.",
        )
        super().__init__(document, table, tr("Scenarios", "Сценарии"), hint)


GRIDS = {"class": Classes, "species": Species, "scenario": Scenarios}
