"""This module puts the panel together: the buttons of the project's file, its pages, and the commands."""

from __future__ import annotations

import shutil
from pathlib import Path

from qgis.core import QgsVectorLayer
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import QStandardPaths, Qt
from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QMessageBox, QSplitter, QWidget

from .. import program
from ..language import tr
from . import guesses, handover, sources
from .document import Document, Values
from .drawing import commit
from .job import JobBar
from .landing_tool import LandingTool
from .messages import Messages, address_of, show_feature, show_field
from .pages import Pages
from .results import Results, open_file
from .runs import Run
from .widgets import Choice, button, column, guarded, rich, row, scrolled, tool, waiting

EFFORTS = {
    "quick": tr("quick", "быстро"),
    "normal": tr("normal", "обычно"),
    "thorough": tr("thorough", "тщательно"),
}
SAVE = QMessageBox.StandardButton.Save
DISCARD = QMessageBox.StandardButton.Discard
CANCEL = QMessageBox.StandardButton.Cancel
PROJECT_FILTER = tr("lesovoz projects (*.toml)", "Проекты lesovoz (*.toml)")


class Panel(QgsDockWidget):
    """The panel edits one project at a time, and runs the program's commands on it in the background."""

    def __init__(self, interface: QgisInterface) -> None:
        # This raises if the program is missing, so it comes before the main window gets a dock.
        document = Document()
        super().__init__("lesovoz", interface.mainWindow())
        self.document = document
        self.setObjectName("lesovoz")
        self.interface = interface
        self.canvas = interface.mapCanvas()
        self.pages = Pages(self.document)
        self.results = Results(interface, self.document)
        self.messages = Messages()
        self.job = JobBar()
        self.landing_tool = LandingTool(self.canvas, self.document)
        self.pages.addTab(scrolled(self.results, None), tr("Result", "Результат"))
        self._add_guessing_and_placing()
        self.file_buttons = self._file_row()
        self.command_buttons = self._command_row()
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.addWidget(self.pages)
        self.splitter.addWidget(self.messages)
        self.splitter.setSizes([400, 110])
        body = column(self.file_buttons, self.splitter, self.command_buttons, self.job)
        body.layout().setStretchFactor(self.splitter, 1)
        body.layout().setContentsMargins(2, 2, 2, 2)
        body.setMinimumWidth(52 * self.fontMetrics().horizontalAdvance("n"))
        self.setWidget(body)
        self.document.changed.connect(self._show_title)
        self.job.busy.connect(self._set_busy)
        self.messages.problem_chosen.connect(self._show_problem)
        self.results.told.connect(self.messages.tell)
        self.results.run_requested.connect(lambda kind, flags: guarded(lambda: self.run(kind, flags))())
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
        tip = tr("It saves the project first.", "Проект перед этим сохраняется.")
        return row(
            button("check", tr("Check", "Проверить"), self.check, tip),
            button("plan", tr("Plan", "Рассчитать"), lambda: self.run("plan", []), tip),
            button("scenarios", tr("Scenarios", "Сценарии"), lambda: self.run("scenarios", []), tip),
            self.effort,
        )

    def _add_guessing_and_placing(self) -> None:
        """Makes a new layer of stands have its fields guessed, and adds the buttons that place landings."""
        self.pages.findChild(QWidget, "stands.path").chosen.connect(guarded(self._guess_stand_fields))
        place = button("place", tr("Place on the map", "Указать на карте"), lambda: self.landing_tool.start(False))
        add = button("place_more", tr("Add another", "Добавить ещё"), lambda: self.landing_tool.start(True))
        self.pages.boxes["landings"].layout().insertWidget(0, row(place, add))

    def _guess_stand_fields(self) -> None:
        self.messages.tell(guesses.fill_in(self.document))

    def _show_title(self) -> None:
        name = self.document.file.name if self.document.has_saved_file() else tr("new project", "новый проект")
        self.setWindowTitle(f"lesovoz: {name}{' *' if self.document.is_modified() else ''}")

    def _show_project(self) -> None:
        """Resets the panel for a project that was just started or opened."""
        self._show_title()
        self.messages.tell()
        self.results.drawing_id = ""
        self.results.list_runs()
        self.pages.setCurrentIndex(0)

    def _set_busy(self, is_busy: bool) -> None:
        self.command_buttons.setVisible(not is_busy)
        for widget in (self.file_buttons, self.results.revision_buttons):
            widget.setEnabled(not is_busy)

    def _ask(self, question: str, buttons: object) -> object:
        return QMessageBox.question(self, "lesovoz", rich(question), buttons)

    def _may_leave(self, buttons: object = SAVE | DISCARD | CANCEL) -> bool:
        """Offers to save any unsaved work, and tells whether the project may now be closed."""
        is_unsaved = not self.document.has_saved_file() and "stands" in self.document.values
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
        if not self._may_leave():
            return
        file, _ = QFileDialog.getOpenFileName(self, "", "", PROJECT_FILTER)
        if file:
            self.open(Path(file))

    def open(self, file: Path) -> None:
        """Opens a project, puts its layers and its last run on the map, and zooms to its stands."""
        self.document.open(file)
        self._show_project()
        sources.add_to_map(self.document, sources.source_addresses(self.document))
        stands = sources.layer_or_origin_of(self.document, ("stands",))
        if stands is not None:
            # QGIS gives an empty map its system once the events are through.
            QApplication.processEvents()
            self.canvas.setExtent(self.canvas.mapSettings().layerExtentToOutputExtent(stands, stands.extent()))
            self.canvas.zoomByFactor(1.2)
        self.results.show_run()

    def open_demo(self) -> None:
        """Opens the demo in the user's documents, and first writes it there if it is missing."""
        if self._may_leave():
            documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
            file = Path(documents) / "lesovoz-demo" / "project.toml"
            if not file.exists():
                program.ask("example", file.parent)
            self.open(file)
            self.messages.tell([tr("This lease is invented. Press Plan.", "Участок вымышлен. Нажмите «Рассчитать».")])

    def save(self) -> bool:
        """Saves the project, and asks where if it is new. Returns False if the user cancelled."""
        if not self.document.has_saved_file():
            return self.save_as()
        self.document.save()
        return True

    def save_as(self) -> bool:
        """Asks for a file and saves the project there. Returns False if the user cancelled."""
        offered = self.document.file
        if not self.document.has_saved_file():
            stands = self.document.resolved(self.document.get(("stands", "path")))
            offered = (Path.home() if self.document.scratch in stands.parents else stands.parent) / "project.toml"
        title = tr("Save the project; its plans go beside it", "Сохранить проект; расчёты лягут рядом с ним")
        file = QFileDialog.getSaveFileName(self, title, str(offered), PROJECT_FILTER)[0]
        if file:
            self.document.save_as(Path(file if file.lower().endswith(".toml") else f"{file}.toml"))
            self.results.list_runs()
            self.results.show_run()
        return bool(file)

    def _open_as_text(self) -> None:
        if self.save():
            open_file(self.document.file)
            self.messages.tell([tr("Check reads your changes back.", "«Проверить» прочитает ваши изменения.")])

    def _bring_files_up_to_date(self) -> bool:
        """Offers to save the project's layers that are being edited, and copies anew those that have changed.

        The program reads only files. Returns False if the user cancelled.
        """
        layers = [sources.layer_of(self.document, address) for address in sources.source_addresses(self.document)]
        layers += handover.copied_layers(self.document)
        edited = {layer for layer in layers if isinstance(layer, QgsVectorLayer) and layer.isModified()}
        question = tr("Save the edits in these layers?", "Сохранить правки в этих слоях?")
        names = "\n".join(layer.name() for layer in edited)
        if edited and self._ask(f"{question}\n{names}", SAVE | CANCEL) != SAVE:
            return False
        for layer in edited:
            commit(layer)
        with waiting():
            handover.renew_copies(self.document)
        return True

    def check(self) -> None:
        """Saves the project, runs `lesovoz check` on it and lists what that says."""

        def show_answer(answer: Values | None) -> None:
            if answer is not None:
                notes = [paragraph for paragraph in str(answer["text"]).strip().split("\n\n") if paragraph]
                # Where nothing is wrong, the last paragraph says so.
                verdict = [] if answer["problems"] else [notes.pop()]
                self.messages.tell(notes, differences + answer["warnings"], answer["problems"], verdict)

        if self._bring_files_up_to_date():
            self.document.save()
            differences = handover.differences_from_map(self.document)
            self.job.start(["check", self.document.file], show_answer)

    def run(self, kind: str, flags: list[str]) -> None:
        """Saves the project, and runs `plan`, `evaluate` or `scenarios`, as `kind` says, into a new folder."""

        def show_answer(answer: Values | None) -> None:
            if answer is None:
                shutil.rmtree(run.folder, ignore_errors=True)
            elif answer["problems"]:
                self.messages.tell(problems=answer["problems"])
            else:
                run.keep({**answer, "warnings": differences + answer["warnings"]})
                self.results.list_runs()
                self.results.show_run()
                self.pages.setCurrentIndex(self.pages.count() - 1)

        if self._bring_files_up_to_date() and self.save():
            differences = handover.differences_from_map(self.document)
            run = Run.next_of(self.document.file, kind)
            search_flags = [] if kind == "evaluate" else [f"--effort={self.effort.currentData()}"]
            self.messages.tell()
            run_flags = [f"--out={run.folder}", "--progress-lines", "--only=all"]
            self.job.start([kind, self.document.file, *run_flags, *search_flags, *flags], show_answer)

    def _show_problem(self, problem: Values) -> None:
        """Leads the user to the editor that a problem is about, and to its feature if it names one."""
        address = address_of(problem, self.document)
        show_field(self.pages, address)
        if "feature" in problem:
            show_feature(self.canvas, self.document, address, problem["feature"])

    def shut_down(self) -> None:
        """Stops any job, offers to save, and clears up before the plugin is unloaded."""
        self.job.cancel()
        guarded(lambda: self._may_leave(SAVE | DISCARD))()
        self.landing_tool.shut_down()
        self.document.close()
