"""This module shows the program's tables of totals as widgets."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QKeyEvent, QKeySequence
from qgis.PyQt.QtWidgets import QAbstractItemView, QApplication, QTableWidget, QTableWidgetItem

from .widgets import fit_height

# The column of names is at most as wide as this many letters.
NAME_LETTERS = 22


class Totals(QTableWidget):
    """This read-only table shows rows of text under the first, which holds the headings. Copy takes all of it."""

    def __init__(self, rows: list[list[str]]) -> None:
        # A narrow panel shows only the first columns, and the last one is the total or the difference.
        # Beside the total, a single stage says nothing.
        rows = [[row[0], row[-1], *(row[1:-1] if len(row) > 3 else [])] for row in rows]
        super().__init__(len(rows) - 1, len(rows[0]), objectName="totals")
        self.rows = rows
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalHeaderLabels([heading.replace(" (", "\n(").replace(", ", ",\n") for heading in rows[0]])
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height())
        for line, cells in enumerate(rows[1:]):
            for column, text in enumerate(cells):
                item = QTableWidgetItem(text)
                if column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(line, column, item)
        self.resizeColumnsToContents()
        self.setColumnWidth(0, min(self.columnWidth(0), NAME_LETTERS * self.fontMetrics().horizontalAdvance("n")))
        self.resizeRowsToContents()
        fit_height(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText("\n".join("\t".join(row) for row in self.rows))
        else:
            super().keyPressEvent(event)
