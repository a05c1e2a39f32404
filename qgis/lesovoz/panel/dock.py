"""The panel: the project's file, its pages, and the commands."""

from __future__ import annotations

import shutil
from pathlib import Path

from qgis.core import QgsVectorLayer
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import QStandardPaths, Qt
from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QMessageBox, QSplitter, QWidget

from .. import program
from ..language import tr
from . import guesses, sources
from .document import Document, Values
from .drawing import commit
from .job import JobBar
from .landing_tool import LandingTool
from .messages import Messages, address_of, show_feature, show_field
from .pages import Pages
from .results import Results, open_file
from .runs import Run
from .widgets import Choice, button, column, guarded, rich, row, scrolled, tool

EFFORTS = {
    "quick": tr("quick", "быстро"),
    "normal": tr("normal", "обычно"),
    "thorough": tr("thorough", "тщательно"),
}
SAVE = QMessageBox.StandardButton.Save
DISCARD = QMessageBox.StandardButton.Discard
CANCEL = QMessageBox.StandardButton.Cancel
FILES = tr("lesovoz projects (*.toml)", "Проекты lesovoz (*.toml)")


class Panel(QgsDockWidget):
    def __init__(self, interface: QgisInterface) -> None:
        document = Document()
        super().__init__("lesovoz", interface.mainWindow())
        self.document = document
        self.setObjectName("lesovoz")
        self.interface, self.canvas = interface, interface.mapCanvas()
        self.pages, self.results = Pages(self.document), Results(interface, self.document)
        self.messages, self.job = Messages(), JobBar()
        self.landing_tool = LandingTool(self.canvas, self.document)
        self.pages.addTab(scrolled(self.results, None), tr("Result", "Результат"))
        self._add_helpers()
        self.files, self.commands = self._file_row(), self._command_row()
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.addWidget(self.pages)
        self.splitter.addWidget(self.messages)
        self.splitter.setSizes([400, 110])
        body = column(self.files, self.splitter, self.commands, self.job)
        body.layout().setStretchFactor(self.splitter, 1)
        body.layout().setContentsMargins(2, 2, 2, 2)
        body.setMinimumWidth(52 * self.fontMetrics().horizontalAdvance("n"))
        self.setWidget(body)
        self.document.changed.connect(self._show_title)
        self.job.busy.connect(self._set_busy)
        self.messages.followed.connect(self._follow)
        self.results.told.connect(self.messages.tell)
        self.results.wanted.connect(lambda kind, more: guarded(lambda: self.run(kind, more))())
        self._show_project()

    def _file_row(self) -> QWidget:
        return row(
            tool("new", "mActionFileNew.svg", tr("New project", "Новый проект"), self.new),
            tool("open", "mActionFileOpen.svg", tr("Open a project", "Открыть проект"), self.choose_and_open),
            tool("save", "mActionFileSave.svg", tr("Save", "Сохранить"), self.save),
            tool("save_as", "mActionFileSaveAs.svg", tr("Save as", "Сохранить как"), self.save_as),
            tool("as_text", "mActionToggleEditing.svg", tr("Edit as text", "Править как текст"), self._open_as_text),
            None,
            button("demo", tr("Open the demo", "Открыть пример"), self.open_demo),
        )

    def _command_row(self) -> QWidget:
        self.effort = Choice()
        self.effort.setObjectName("effort")
        self.effort.setToolTip(tr("How much work the search may do", "Тщательность поиска"))
        self.effort.setMinimumWidth(12 * self.fontMetrics().horizontalAdvance("n"))
        for name, title in EFFORTS.items():
            self.effort.addItem(title, name)
        self.effort.setCurrentIndex(1)
        saves = tr("It saves the project first.", "Проект перед этим сохраняется.")
        return row(
            button("check", tr("Check", "Проверить"), self.check, saves),
            button("plan", tr("Plan", "Рассчитать"), lambda: self.run("plan", []), saves),
            button("scenarios", tr("Scenarios", "Сценарии"), lambda: self.run("scenarios", []), saves),
            self.effort,
        )

    def _add_helpers(self) -> None:
        self.pages.findChild(QWidget, "stands.path").chosen.connect(guarded(self._guess))
        place = button("place", tr("Place on the map", "Указать на карте"), lambda: self.landing_tool.start(False))
        add = button("place_more", tr("Add another", "Добавить ещё"), lambda: self.landing_tool.start(True))
        self.pages.boxes["landings"].layout().insertWidget(0, row(place, add))

    def _guess(self) -> None:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            self.messages.tell(guesses.fill_in(self.document))
        finally:
            QApplication.restoreOverrideCursor()

    def _show_title(self) -> None:
        name = self.document.file.name if self.document.has_own_file() else tr("new project", "новый проект")
        self.setWindowTitle(f"lesovoz: {name}{' *' if self.document.is_modified() else ''}")

    def _show_project(self) -> None:
        self._show_title()
        self.messages.tell()
        self.results.drawing_id = ""
        self.results.list_runs()
        self.pages.setCurrentIndex(0)

    def _set_busy(self, is_busy: bool) -> None:
        self.commands.setVisible(not is_busy)
        for widget in (self.files, self.results.starting):
            widget.setEnabled(not is_busy)

    def _ask(self, question: str, buttons: object) -> object:
        return QMessageBox.question(self, "lesovoz", rich(question), buttons)

    def _may_leave(self, buttons: object = SAVE | DISCARD | CANCEL) -> bool:
        is_unsaved = not self.document.has_own_file() and "stands" in self.document.values
        if not (is_unsaved or self.document.is_modified()):
            return True
        answer = self._ask(
            tr("Save the changes to the lesovoz project?", "Сохранить изменения в проекте lesovoz?"), buttons
        )
        return self.save() if answer == SAVE else answer == DISCARD

    def new(self) -> None:
        if self._may_leave():
            self.document.start_afresh()
            self._show_project()

    def choose_and_open(self) -> None:
        file = self._may_leave() and QFileDialog.getOpenFileName(self, "", "", FILES)[0]
        if file:
            self.open(Path(file))

    def open(self, file: Path) -> None:
        self.document.open(file)
        self._show_project()
        sources.add_to_map(self.document, sources.sources(self.document))
        stands = sources.layer_of(self.document, ("stands",))
        if stands is not None:
            # QGIS gives an empty map its system once the events are through.
            QApplication.processEvents()
            self.canvas.setExtent(self.canvas.mapSettings().layerExtentToOutputExtent(stands, stands.extent()))
            self.canvas.zoomByFactor(1.2)
        self.results.show_run()

    def open_demo(self) -> None:
        if self._may_leave():
            documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
            file = Path(documents) / "lesovoz-demo" / "project.toml"
            if not file.exists():
                program.ask("example", file.parent)
            self.open(file)
            self.messages.tell([tr("This lease is invented. Press Plan.", "Участок вымышлен. Нажмите «Рассчитать».")])

    def save(self) -> bool:
        if not self.document.has_own_file():
            return self.save_as()
        self.document.save()
        return True

    def save_as(self) -> bool:
        offered = self.document.file
        if not self.document.has_own_file():
            stands = self.document.resolved(self.document.get(("stands", "path")))
            offered = (Path.home() if self.document.scratch in stands.parents else stands.parent) / "project.toml"
        title = tr("Save the project; its plans go beside it", "Сохранить проект; расчёты лягут рядом с ним")
        file = QFileDialog.getSaveFileName(self, title, str(offered), FILES)[0]
        if file:
            self.document.save_as(Path(file if file.lower().endswith(".toml") else f"{file}.toml"))
            self.results.list_runs()
        return bool(file)

    def _open_as_text(self) -> None:
        if self.save():
            open_file(self.document.file)
            self.messages.tell([tr("Check reads your changes back.", "«Проверить» прочитает ваши изменения.")])

    def _has_saved_layers(self) -> bool:
        """The program reads files, so it would not see what is still being edited."""
        layers = [sources.layer_of(self.document, own) for own in sources.sources(self.document)]
        edited = {own for own in layers if isinstance(own, QgsVectorLayer) and own.isModified()}
        question = tr("Save the edits in these layers?", "Сохранить правки в этих слоях?")
        names = "\n".join(own.name() for own in edited)
        if edited and self._ask(f"{question}\n{names}", SAVE | CANCEL) != SAVE:
            return False
        for layer in edited:
            commit(layer)
        return True

    def check(self) -> None:
        def then(answer: Values | None) -> None:
            if answer is not None:
                notes = [own for own in str(answer["text"]).strip().split("\n\n") if own]
                verdict = [] if answer["problems"] else [notes.pop()]
                self.messages.tell(notes, answer["warnings"], answer["problems"], verdict)

        if self._has_saved_layers():
            self.document.save()
            self.job.start(["check", self.document.file], then)

    def run(self, kind: str, more: list[str]) -> None:
        def then(answer: Values | None) -> None:
            if answer is None:
                shutil.rmtree(run.folder, ignore_errors=True)
            elif answer["problems"]:
                self.messages.tell(problems=answer["problems"])
            else:
                run.keep(answer)
                self.results.list_runs()
                self.results.show_run()
                self.pages.setCurrentIndex(self.pages.count() - 1)

        if self._has_saved_layers() and self.save():
            run = Run.next_of(self.document.file, kind)
            effort = [] if kind == "evaluate" else [f"--effort={self.effort.currentData()}"]
            self.messages.tell()
            self.job.start(
                [kind, self.document.file, f"--out={run.folder}", "--progress-lines", "--only=all", *effort, *more],
                then,
            )

    def _follow(self, problem: Values) -> None:
        address = address_of(problem, self.document)
        show_field(self.pages, address)
        if "feature" in problem:
            show_feature(self.canvas, self.document, address, problem["feature"])

    def shut_down(self) -> None:
        self.job.cancel()
        guarded(lambda: self._may_leave(SAVE | DISCARD))()
        self.landing_tool.shut_down()
        self.document.close()
