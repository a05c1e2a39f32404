"""These grids edit the tables of classes, species and scenarios."""

from __future__ import annotations

import copy
import textwrap

from qgis.PyQt.QtWidgets import QGroupBox, QHeaderView, QInputDialog, QTableWidget, QVBoxLayout, QWidget

from ..language import tr
from .document import Address, Described, Document
from .editors import editor
from .widgets import button, fit_height, label, row, tool


class Grid(QGroupBox):
    """A grid shows one entry of a table in each row, or in each column if `is_transposed`, for many keys."""

    is_transposed = False
    # The heading of a row is wrapped at this many letters.
    heading_letters = 15

    def __init__(self, document: Document, table: Described, title: str, hint: str) -> None:
        super().__init__(title, objectName=f"table:{table['name']}")
        self.document = document
        self.name = table["name"]
        self.keys = table["keys"]
        self.shown_entries: list[Address] | None = None
        self.editors: list[QWidget] = []
        self.cells = QTableWidget()
        self.hint = label(hint)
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
        """Returns the address of each entry, in the order in which they are shown."""
        return [(self.name, index) for index in range(len(self.document.rows(self.name)))]

    def heading(self, entry: Address) -> str:
        return str(int(entry[1]) + 1)

    def current(self) -> int:
        """Returns the index of the selected entry, or -1 if none is selected."""
        return int(self.cells.currentColumn() if self.is_transposed else self.cells.currentRow())

    def add(self) -> None:
        self.document.set((self.name, len(self.entries())), {})

    def remove(self) -> None:
        if self.current() >= 0:
            self.document.set(self.entries()[self.current()], None)

    def refresh(self) -> None:
        if self.shown_entries != self.entries():
            self.shown_entries = self.entries()
            self._build(self.shown_entries)
        for widget in self.editors:
            widget.refresh()

    def _build(self, entries: list[Address]) -> None:
        """Fills the grid anew, with an editor for each key of each entry."""
        # Qt deletes the old editors only later, and until then they must not be found by name.
        for widget in self.editors:
            widget.setObjectName("")
        self.editors = []
        cells = self.cells
        headings = [list(map(self.heading, entries)), [key["title"] for key in self.keys]]
        down, across = headings[::-1] if self.is_transposed else headings
        cells.setRowCount(0)
        cells.setRowCount(len(down))
        cells.setColumnCount(len(across))
        cells.setVerticalHeaderLabels([textwrap.fill(title, self.heading_letters) for title in down])
        cells.setHorizontalHeaderLabels([textwrap.fill(title, 10) for title in across])
        for entry_index, entry in enumerate(entries):
            for key_index, key in enumerate(self.keys):
                widget = editor(self.document, (*entry, key["name"]), key)
                widget.setFrame(False)
                self.editors.append(widget)
                if self.is_transposed:
                    cells.setCellWidget(key_index, entry_index, widget)
                else:
                    cells.setCellWidget(entry_index, key_index, widget)
        cells.horizontalHeader().setDefaultSectionSize(10 * self.fontMetrics().horizontalAdvance("0"))
        cells.horizontalHeader().setStretchLastSection(not self.is_transposed)
        cells.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        cells.setVisible(bool(entries))
        self.hint.setVisible(not entries)
        fit_height(cells)


class Classes(Grid):
    is_transposed = True

    def __init__(self, document: Document, table: Described) -> None:
        hint = tr(
            "Spur, branch and main road have placeholder rates until you enter your own.",
            "Пока вы не ввели свои расценки, для уса, ветки и магистрали действуют условные.",
        )
        super().__init__(
            document, table, tr("Road classes, cheapest first", "Классы дорог, от дешёвых к дорогим"), hint
        )
        self.usual = button("usual_classes", tr("Enter rates", "Ввести расценки"), lambda: self._add_to_classes([]))
        winter = document.schema["winter_classes"]
        self.winter = button(
            "winter_classes", tr("Add winter roads", "Добавить зимники"), lambda: self._add_to_classes(winter)
        )
        self.buttons.layout().addWidget(self.usual)
        self.buttons.layout().addWidget(self.winter)

    def _add_to_classes(self, more: list[Described]) -> None:
        """Adds `more` classes to the project. If it has none yet, the default ones are written out first."""
        rows = self.document.class_rows() + [road_class["table"] for road_class in more]
        self.document.set((self.name,), copy.deepcopy(rows))

    def add(self) -> None:
        """Adds an empty class before the one that is selected, since their order matters, or else at the end."""
        rows = self.document.rows(self.name)
        rows.insert(self.current() if self.current() >= 0 else len(rows), {})
        self.document.set((self.name,), rows)

    def refresh(self) -> None:
        super().refresh()
        rows = self.document.rows(self.name)
        self.usual.setVisible(not rows)
        self.winter.setVisible(all(road_class.get("season") != "winter" for road_class in rows))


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
