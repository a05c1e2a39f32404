"""A job is one command of the program, which runs in the background with a progress bar and Cancel."""

from __future__ import annotations

import re
from typing import Callable

from qgis.PyQt.QtCore import QProcess, pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from .. import program
from ..language import tr
from .document import Values
from .widgets import button, guarded


class JobBar(QWidget):
    """This bar runs one job at a time, and is visible only while it runs."""

    busy = pyqtSignal(bool)

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.process: QProcess | None = None
        self.bar = QProgressBar(objectName="progress")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.bar)
        layout.addWidget(button("cancel", tr("Cancel", "Отменить"), self.cancel))

    def start(self, arguments: list[object], on_finished: Callable[[Values | None], None]) -> None:
        """Starts a command. `on_finished` gets its answer, or `None` if the job was cancelled."""
        command = program.json_command(*arguments)
        self.on_finished = on_finished
        self.error_output = b""
        self.is_cancelled = False
        process = QProcess(self)
        process.setReadChannel(QProcess.ProcessChannel.StandardError)
        process.readyReadStandardError.connect(self._read_progress)
        process.finished.connect(guarded(self._finish))
        process.start(command[0], command[1:])
        if not process.waitForStarted():
            raise program.silent_failure(process.errorString())
        self.process = process
        self.bar.setRange(0, 0)
        self.show()
        self.busy.emit(True)

    def _read_progress(self) -> None:
        """Moves the bar by the lines of progress on standard error, and keeps the other lines in case of a crash."""
        while self.process is not None and self.process.canReadLine():
            line = bytes(self.process.readLine())
            progress = re.match(r"progress (\d+) (.*\S)", line.decode("utf-8", "replace"))
            if progress:
                self.bar.setRange(0, 100)
                self.bar.setValue(int(progress.group(1)))
                self.bar.setFormat(f"{progress.group(2)}: %p %")
            else:
                self.error_output += line

    def _finish(self) -> None:
        process = self.process
        self.process = None
        assert process is not None
        process.deleteLater()
        self.hide()
        self.busy.emit(False)
        output = bytes(process.readAllStandardOutput())
        errors = self.error_output + bytes(process.readAllStandardError())
        self.on_finished(None if self.is_cancelled else program.answer_of(output, errors, process.exitCode()))

    def cancel(self) -> None:
        process = self.process
        if process is not None:
            self.is_cancelled = True
            process.kill()
            process.waitForFinished()
