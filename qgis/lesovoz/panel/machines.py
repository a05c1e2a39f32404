"""This module holds the grid of machines, and the box of `[skidding]`, whose keys the machines replace."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QHeaderView

from ..language import tr
from .document import Described, Document, Values
from .forms import TableBox
from .grids import Grid
from .widgets import button, label


class SkiddingBox(TableBox):
    """This box greys out the keys that have no effect while the project lists its machines."""

    def __init__(self, document: Document, table: Described) -> None:
        super().__init__(document, table)
        self.note = label(
            tr(
                "The machines below replace these settings. Only the largest part, under More, still holds.",
                "Эти параметры заменены таблицей машин. Действует только наибольшая часть выдела в разделе «Ещё».",
            )
        )
        self.note.setObjectName("skidding_replaced")
        self.layout().insertWidget(0, self.note)

    def refresh(self) -> None:
        super().refresh()
        has_machines = bool(self.document.rows("machine"))
        self.note.setVisible(has_machines)
        form = self.forms[0]
        for widget in form.editors:
            is_replaced = has_machines and widget.key["name"] in self.document.keys_of_each_machine()
            # A replaced key that is still set gets a warning, so the user must be able to clear it.
            widget.setEnabled(not is_replaced or self.document.get(widget.address) is not None)


class Machines(Grid):
    is_transposed = True
    heading_letters = 22

    def __init__(self, document: Document, table: Described) -> None:
        hint = tr(
            "One skidder works all the ground, as set above. A machine that you add takes the steeper slopes.",
            "Везде работает один трактор с параметрами, заданными выше. Добавленная машина возьмёт склоны круче.",
        )
        super().__init__(
            document, table, tr("Machines, gentlest slope first", "Машины, от пологих склонов к крутым"), hint
        )
        self.examples = document.schema["example_machines"]
        tip = tr("Its figures are examples: put in your own.", "Её параметры — примеры: впишите свои.")
        self.yarder = button("yarder", tr("Add a yarder", "Добавить канатную установку"), self._add_yarder, tip)
        self.buttons.layout().addWidget(self.yarder)

    def _take_rows(self) -> list[Values]:
        """Returns the machines. If there are none yet, the keys of `[skidding]` move out of it into a first one."""
        rows = self.document.rows(self.name)
        if rows:
            return rows
        skidding = self.document.table(("skidding",))
        moved = {key: skidding.pop(key) for key in self.document.keys_of_each_machine() if key in skidding}
        self.document.set(("skidding",), skidding or None)
        # Without a slope limit the skidder would leave no ground to the next machine.
        return [{**self.examples["skidder"], **moved}]

    def add(self) -> None:
        """Adds an empty machine before the one that is selected, since their order matters, or else at the end."""
        rows = self._take_rows()
        rows.insert(self.current() if self.current() >= 0 else len(rows), {})
        self.document.set((self.name,), rows)

    def _add_yarder(self) -> None:
        self.document.set((self.name,), [*self._take_rows(), dict(self.examples["yarder"])])

    def refresh(self) -> None:
        super().refresh()
        rows = self.document.rows(self.name)
        self.yarder.setVisible(not any(machine.get("cable") for machine in rows))
        # Two machines fit the panel's width. More keep their own width, and scroll.
        mode = QHeaderView.ResizeMode.Stretch if len(rows) <= 2 else QHeaderView.ResizeMode.Interactive
        self.cells.horizontalHeader().setSectionResizeMode(mode)
        for widget in self.editors:
            if widget.key["name"] == "max_hump_m":
                machine = self.document.table(widget.address[:-1])
                widget.setEnabled(bool(machine.get("cable")) or "max_hump_m" in machine)
                if not machine.get("cable"):
                    widget.setPlaceholderText("—")
