"""This module is the page of a run: its totals, its files, and the loop of editing and planning again."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QUrl, pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ..language import tr
from .document import Document
from .drawing import fix_selected, network_file, start_drawing
from .runs import Run
from .sheets import print_sheets
from .totals import Totals
from .widgets import Choice, button, column, guarded, row, tool


def open_file(path: Path) -> None:
    """Opens a file or folder in the program that the system has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


class Results(QWidget):
    """This page shows the run that is chosen among those of the project."""

    # This carries the command to run, and its further flags.
    run_requested = pyqtSignal(str, list)
    # This carries notes and warnings for the list of messages.
    told = pyqtSignal(list, list)

    def __init__(self, interface: QgisInterface, document: Document) -> None:
        super().__init__()
        self.interface = interface
        self.document = document
        # This is the id of the layer that Edit roads or Draw roads last made.
        self.drawing_id = ""
        self.runs: list[Run] = []
        # The drawing is compared with this run's plan.
        self.origin: Run | None = None
        self.choice = Choice()
        self.tables = column()
        self.choice.setObjectName("runs")
        self.choice.activated.connect(guarded(self.show_run))
        folder = tool("folder", "mActionFileOpen.svg", tr("Open its folder", "Открыть папку"), self._open_folder)
        files = row(
            button("report", tr("Report", "Отчёт"), lambda: open_file(self.run().report)),
            button("workbook", tr("Workbook", "Таблицы"), lambda: open_file(self.run().workbook)),
            button("sheets", tr("Sheets, PDF", "Карты, PDF"), self._print),
        )
        edit = button("edit", tr("Edit roads", "Править дороги"), lambda: self._draw(self.run()))
        draw = button("draw", tr("Draw roads", "Чертить дороги"), lambda: self._draw(None))
        tip = tr("Price the edited or drawn roads, beside this plan", "Оценить правку или чертёж и сравнить со схемой")
        price = button("evaluate", tr("Price them", "Оценить"), self._evaluate, tip)
        tip = tr("Every later plan builds them as they are", "Все следующие схемы построят их как есть")
        fix = button("fix", tr("Fix selected", "Закрепить выделенные"), self._fix, tip)
        tip = tr("Change this plan only where that gains", "Изменить эту схему только там, где это выгодно")
        again = button("again", tr("Plan again from this", "Пересчитать от этой"), self._plan_again, tip)
        self.needing_a_run = [folder, files, edit, again]
        self.revision_buttons = column(row(edit, draw, price), row(fix, again))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for widget in (row(self.choice, folder), files, self.revision_buttons, self.tables):
            layout.addWidget(widget)

    def run(self) -> Run:
        """Returns the chosen run. There must be at least one."""
        return self.runs[int(self.choice.currentIndex())]

    def list_runs(self) -> None:
        """Reads the project's runs from the disk anew, and chooses the last one for `show_run`."""
        self.runs = Run.all_of(self.document.file)
        self.choice.clear()
        self.choice.addItems([run.title for run in self.runs] or [tr("No plan yet", "Расчётов ещё нет")])
        self.choice.setCurrentIndex(self.choice.count() - 1)
        for widget in self.needing_a_run:
            widget.setEnabled(bool(self.runs))
        self._show_totals([])

    def show_run(self) -> None:
        """Shows the totals, layers and warnings of the chosen run, if there is one."""
        if self.runs:
            answer = self.run().answer()
            self._show_totals(answer.get("tables", []))
            self.run().show()
            self.told.emit([], answer.get("warnings", []))

    def _show_totals(self, tables: list[list[list[str]]]) -> None:
        for old in self.tables.findChildren(Totals):
            old.setParent(None)
            old.deleteLater()
        for rows in tables:
            self.tables.layout().addWidget(Totals(rows))

    def _open_folder(self) -> None:
        open_file(self.run().folder)

    def _print(self) -> None:
        for file in print_sheets(self.run().plan, self):
            open_file(file)

    def _draw(self, run: Run | None) -> None:
        self.drawing_id = start_drawing(self.interface, self.document, run).id()
        self.origin = self.run() if self.runs else None

    def _evaluate(self) -> None:
        """Asks for the drawing to be priced, or the active layer if there is no drawing."""
        layer = QgsProject.instance().mapLayer(self.drawing_id)
        origin = self.origin
        if layer is None:
            layer = self.interface.activeLayer()
            origin = self.run() if self.runs else None
        against = [f"--against={origin.plan}"] if origin else []
        self.run_requested.emit("evaluate", [f"--network={network_file(layer, self.document)}", *against])

    def _fix(self) -> None:
        count = fix_selected(self.interface.activeLayer(), self.document)
        note = tr(
            f"Lines fixed: {count}. To free them, remove their layer under Fixed roads.",
            f"Закреплено линий: {count}. Чтобы снять закрепление, уберите их слой в «Закреплённых дорогах».",
        )
        self.told.emit([note], [])

    def _plan_again(self) -> None:
        self.run_requested.emit("plan", [f"--from={self.run().plan}"])
