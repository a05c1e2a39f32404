"""This module finds the lesovoz program and runs it."""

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
# With this exit status the plan is written, although it misses a required stand.
REQUIRED_UNREACHED = 3
BUNDLED_PROGRAM = Path(__file__).with_name("program") / ("lesovoz.exe" if os.name == "nt" else "lesovoz")
# Without this flag, Windows opens a console for each command.
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class ProgramError(Exception):
    """The text of this error is meant for the user, and is shown as it is."""


def add_setting(group: str) -> None:
    """Adds the path of the program to the settings of Processing, in the given group."""
    label = tr("The lesovoz program", "Программа lesovoz")
    ProcessingConfig.addSetting(Setting(group, SETTING, label, "", valuetype=Setting.FILE))
    ProcessingConfig.readSettings()


def remove_setting() -> None:
    ProcessingConfig.removeSetting(SETTING)


def find() -> str:
    """Returns the program that the settings name, or else the one in the plugin, or else one that is installed."""
    chosen = ProcessingConfig.getSetting(SETTING)
    if not chosen and BUNDLED_PROGRAM.is_file():
        # QGIS unpacks a plugin without its permissions.
        if not os.access(BUNDLED_PROGRAM, os.X_OK):
            BUNDLED_PROGRAM.chmod(0o755)
        return str(BUNDLED_PROGRAM)
    folders = os.pathsep.join([os.environ.get("PATH", ""), str(Path.home() / ".cargo" / "bin")])
    found = shutil.which(chosen or "lesovoz", path=folders)
    if found is None:
        raise ProgramError(
            f"{chosen or 'lesovoz'}: {tr('no such program.', 'программа не найдена.')} {_installation_advice()}"
        )
    return str(found)


def _installation_advice() -> str:
    return tr(
        "Install the plugin from the zip for your system: 64-bit Windows 10 or later, or x86-64 Linux with glibc "
        "2.34 or later. Elsewhere, build the program with `cargo install --locked --path .`. A path in Settings > "
        "Options > Processing > Providers > lesovoz overrules the plugin's own program.",
        "Установите модуль из архива для вашей системы: 64-разрядная Windows 10 и новее либо Linux x86-64 с glibc "
        "2.34 и новее. В других системах соберите программу: `cargo install --locked --path .`. Путь, заданный в "
        "Установки > Параметры > Анализ > Провайдеры > lesovoz, имеет приоритет над программой из модуля.",
    )


def silent_failure(detail: object) -> ProgramError:
    """Returns the error for a program that gave no answer, because it could not start or it crashed."""
    return ProgramError(f"{tr('lesovoz did not answer', 'lesovoz не ответил')}: {detail}\n{_installation_advice()}")


def json_command(*arguments: object) -> list[str]:
    """Returns the command line that makes the program answer in JSON, in the language of QGIS."""
    return [find(), "--json", "--lang", tr("en", "ru"), *map(str, arguments)]


def answer_of(output: bytes, errors: bytes, status: int) -> dict[str, Any]:
    """Parses the program's standard output. If that is not JSON, it raises with the errors or the exit status."""
    try:
        return dict(json.loads(output))
    except ValueError:
        raise silent_failure(errors.decode("utf-8", "replace").strip() or status) from None


def problem_text(problem: dict[str, Any]) -> str:
    """Joins the place, fault and remedy of one of an answer's problems."""
    return f"{problem['title']}: {problem['fault']}\n{problem['remedy']}"


def ask(*arguments: object, stdin_json: object = None) -> dict[str, Any]:
    """Runs a short command and returns its answer, or raises its problems. `stdin_json` is sent to it as JSON."""
    try:
        process = subprocess.run(
            json_command(*arguments),
            input=json.dumps(stdin_json).encode(),
            capture_output=True,
            creationflags=NO_WINDOW,
        )
    except OSError as error:
        raise silent_failure(error) from None
    answer = answer_of(process.stdout, process.stderr, process.returncode)
    if answer.get("problems"):
        raise ProgramError("\n".join(map(problem_text, answer["problems"])))
    return answer


def _forward(stream: IO[str], lines: queue.Queue[str | None]) -> None:
    """Puts each line of the stream into the queue, and then `None` to mark its end."""
    for line in stream:
        lines.put(line.rstrip("\n"))
    lines.put(None)


def run(command: list[str], feedback: QgsProcessingFeedback) -> bool:
    """Runs a long command for Processing, and passes its progress and messages on to `feedback`.

    Returns False if the user cancelled. A failure raises a `ProgramError` with the program's words.
    """
    lines: queue.Queue[str | None] = queue.Queue()
    messages: list[str] = []
    with subprocess.Popen(
        [*command, "--progress-lines", "--lang", tr("en", "ru")],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        creationflags=NO_WINDOW,
    ) as process:
        # A thread waits for the lines, so that this one can notice Cancel while the program is silent.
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
                messages.append(line)
        else:
            # The loop ended without `break`, so the user cancelled.
            process.kill()
            reader.join()
            return False
    if process.returncode not in (0, REQUIRED_UNREACHED):
        text = "\n".join(messages)
        raise ProgramError(text) if "error:" in text else silent_failure(text or process.returncode)
    for line in messages:
        if line.startswith("warning:"):
            feedback.pushWarning(line)
        else:
            # The log is HTML, which would collapse the spaces of the tables.
            feedback.pushConsoleInfo(line.replace(" ", "\N{NO-BREAK SPACE}"))
    return True
