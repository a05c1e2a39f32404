"""Finds the lesovoz program and runs it."""

from __future__ import annotations

import os
import queue
import re
import shutil
import subprocess
import threading
from pathlib import Path
from typing import IO

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .language import tr

SETTING = "LESOVOZ_PROGRAM"
REQUIRED_UNREACHED = 3


def add_setting(group: str) -> None:
    label = tr("The lesovoz program", "Программа lesovoz")
    ProcessingConfig.addSetting(Setting(group, SETTING, label, "", valuetype=Setting.FILE))
    ProcessingConfig.readSettings()


def remove_setting() -> None:
    ProcessingConfig.removeSetting(SETTING)


def find() -> str:
    """The program from the settings, the PATH, or where cargo installs it."""
    chosen = ProcessingConfig.getSetting(SETTING)
    folders = os.pathsep.join([os.environ.get("PATH", ""), str(Path.home() / ".cargo" / "bin")])
    found = shutil.which(chosen or "lesovoz", path=folders)
    if found is None:
        raise QgsProcessingException(
            tr(
                "The lesovoz program was not found. Install its Debian package, or run `cargo install --locked "
                "--path .` in its source folder. If it is installed, give its path in Settings > Options > "
                "Processing > Providers > lesovoz.",
                "Программа lesovoz не найдена. Установите её пакет Debian или выполните `cargo install --locked "
                "--path .` в папке с исходным кодом. Если она установлена, укажите путь: Установки > Параметры > "
                "Анализ > Провайдеры > lesovoz.",
            )
        )
    return str(found)


def _forward(stream: IO[str], lines: queue.Queue[str | None]) -> None:
    for line in stream:
        lines.put(line.rstrip("\n"))
    lines.put(None)


def run(command: list[str], feedback: QgsProcessingFeedback) -> bool:
    """Returns False if the user cancelled. A failure raises the program's own words."""
    lines: queue.Queue[str | None] = queue.Queue()
    said: list[str] = []
    with subprocess.Popen(
        [*command, "--progress-lines", "--lang", tr("en", "ru")],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        reader = threading.Thread(target=_forward, args=(process.stdout, lines), daemon=True)
        reader.start()
        while not feedback.isCanceled():
            try:
                line = lines.get(timeout=0.1)
            except queue.Empty:
                continue
            if line is None:
                break
            progress = re.fullmatch(r"progress (\d+) .*", line)
            if progress:
                feedback.setProgress(int(progress.group(1)))
            else:
                said.append(line)
        else:
            process.kill()
            reader.join()
            return False
    if process.returncode not in (0, REQUIRED_UNREACHED):
        raise QgsProcessingException("\n".join(said) or f"lesovoz: exit status {process.returncode}")
    for line in said:
        (feedback.pushWarning if line.startswith("warning:") else feedback.pushConsoleInfo)(line)
    return True
