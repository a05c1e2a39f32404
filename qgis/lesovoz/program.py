"""Finds the lesovoz program and runs it."""

from __future__ import annotations

import json
import os
import queue
import re
import shutil
import subprocess
import threading
from pathlib import Path
from typing import IO, Any

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingFeedback

from .language import tr

SETTING = "LESOVOZ_PROGRAM"
REQUIRED_UNREACHED = 3
CARRIED = Path(__file__).with_name("program") / ("lesovoz.exe" if os.name == "nt" else "lesovoz")
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class ProgramError(Exception):
    """In words for the user."""


def add_setting(group: str) -> None:
    label = tr("The lesovoz program", "Программа lesovoz")
    ProcessingConfig.addSetting(Setting(group, SETTING, label, "", valuetype=Setting.FILE))
    ProcessingConfig.readSettings()


def remove_setting() -> None:
    ProcessingConfig.removeSetting(SETTING)


def find() -> str:
    """The program from the settings, the plugin's own, or else one that is installed."""
    chosen = ProcessingConfig.getSetting(SETTING)
    if not chosen and CARRIED.is_file():
        # QGIS unpacks a plugin without its permissions.
        if not os.access(CARRIED, os.X_OK):
            CARRIED.chmod(0o755)
        return str(CARRIED)
    folders = os.pathsep.join([os.environ.get("PATH", ""), str(Path.home() / ".cargo" / "bin")])
    found = shutil.which(chosen or "lesovoz", path=folders)
    if found is None:
        raise ProgramError(f"{chosen or 'lesovoz'}: {tr('no such program.', 'программа не найдена.')} {_needs()}")
    return str(found)


def _needs() -> str:
    return tr(
        "Install the plugin from the zip for your system: 64-bit Windows 10 or later, or x86-64 Linux with glibc "
        "2.34 or later. Elsewhere, build the program with `cargo install --locked --path .`. A path in Settings > "
        "Options > Processing > Providers > lesovoz overrules the plugin's own program.",
        "Установите модуль из архива для вашей системы: 64-разрядная Windows 10 и новее либо Linux x86-64 с glibc "
        "2.34 и новее. В других системах соберите программу: `cargo install --locked --path .`. Путь, заданный в "
        "Установки > Параметры > Анализ > Провайдеры > lesovoz, имеет приоритет над программой из модуля.",
    )


def silent_failure(detail: object) -> ProgramError:
    """For a program that gave no answer: it could not start, or it crashed."""
    return ProgramError(f"{tr('lesovoz did not answer', 'lesovoz не ответил')}: {detail}\n{_needs()}")


def json_command(*arguments: object) -> list[str]:
    return [find(), "--json", "--lang", tr("en", "ru"), *map(str, arguments)]


def answer_of(output: bytes, errors: bytes, status: int) -> dict[str, Any]:
    try:
        return dict(json.loads(output))
    except ValueError:
        raise silent_failure(errors.decode("utf-8", "replace").strip() or status) from None


def worded(problem: dict[str, Any]) -> str:
    return f"{problem['title']}: {problem['fault']}\n{problem['remedy']}"


def ask(*arguments: object, given: object = None) -> dict[str, Any]:
    """Waits for a short command. `given` goes to its standard input."""
    try:
        done = subprocess.run(
            json_command(*arguments), input=json.dumps(given).encode(), capture_output=True, creationflags=NO_WINDOW
        )
    except OSError as error:
        raise silent_failure(error) from None
    answer = answer_of(done.stdout, done.stderr, done.returncode)
    if answer.get("problems"):
        raise ProgramError("\n".join(map(worded, answer["problems"])))
    return answer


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
        creationflags=NO_WINDOW,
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
        text = "\n".join(said)
        raise ProgramError(text) if "error:" in text else silent_failure(text or process.returncode)
    for line in said:
        if line.startswith("warning:"):
            feedback.pushWarning(line)
        else:
            # The log is HTML, which would collapse the spaces of the tables.
            feedback.pushConsoleInfo(line.replace(" ", "\N{NO-BREAK SPACE}"))
    return True
