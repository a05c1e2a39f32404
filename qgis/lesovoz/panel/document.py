"""The project that is being edited. The program describes its keys, and reads and writes its file."""

from __future__ import annotations

import copy
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any, Dict, Iterator, Tuple, Union

from qgis.PyQt.QtCore import QObject, pyqtSignal

from .. import program
from ..language import tr
from ..layer_files import unused

# The way to a value, such as ("rivers", 0, "path").
Address = Tuple[Union[str, int], ...]
# A table or a key, as `lesovoz keys` describes it.
Described = Dict[str, Any]
Values = Dict[str, Any]


def difference(old: Values, new: Values) -> Values:
    """As a JSON merge patch."""
    patch: Values = {key: None for key in old if key not in new}
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            inner = difference(old[key], value)
            patch.update({key: inner} if inner else {})
        elif repr(old.get(key)) != repr(value):
            patch[key] = value
    return patch


def is_within(path: Path, folder: Path) -> bool:
    return folder in path.parents


class Document(QObject):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.schema = program.ask("keys")
        self.tables: dict[str, Described] = {table["name"]: table for table in self.schema["tables"]}
        self.scratch = Path(tempfile.mkdtemp(prefix="lesovoz-"))
        self._fields: dict[object, dict[str, list[str]]] = {}
        self.start_afresh()

    def start_afresh(self) -> None:
        """Until it is saved, a project lies in a scratch folder."""
        self.file = unused(self.scratch, "project") / "project.toml"
        self._take(program.ask("edit", "--patch", self.file, given={"format": 1, "language": tr("en", "ru")}))

    def open(self, file: Path) -> None:
        answer = program.ask("edit", file.absolute())
        self.file = file.absolute()
        self._take(answer)

    def _take(self, answer: Values) -> None:
        self.values: Values = answer["values"]
        for name, table in self.tables.items():
            if table["form"] == "repeated" and isinstance(self.values.get(name), dict):
                self.values[name] = [self.values[name]]
        self._stored = copy.deepcopy(self.values)
        self.changed.emit()

    def has_own_file(self) -> bool:
        return not is_within(self.file, self.scratch)

    def is_modified(self) -> bool:
        return bool(difference(self._stored, self.values))

    def save(self) -> None:
        """Only what was changed here is written, so changes made meanwhile in a text editor are kept."""
        patch = difference(self._stored, self.values)
        self._take(program.ask("edit", *(["--patch"] if patch else []), self.file, given=patch))

    def save_as(self, file: Path) -> None:
        self.save()
        if file.absolute() != self.file:
            moved = copy.deepcopy(self.values)
            for table, key in self._paths(moved):
                own = table[key]
                paths = [self._moved(path, file.parent) for path in (own if isinstance(own, list) else [own])]
                table[key] = paths if isinstance(own, list) else paths[0]
            shutil.copyfile(self.file, file)
            self.file, self.values = file.absolute(), moved
            self.save()

    def _paths(self, values: object) -> Iterator[tuple[Values, str]]:
        """Each table that names a file, with that key. Scenarios may name files too."""
        names = {key["name"] for table in self.tables.values() for key in table["keys"] if key["kind"] == "path"}
        if isinstance(values, list):
            for item in values:
                yield from self._paths(item)
        elif isinstance(values, dict):
            for key, value in values.items():
                if key.split(".")[-1] in names:
                    yield values, key
                elif key != "map":
                    yield from self._paths(value)

    def _moved(self, written: str, folder: Path) -> str:
        path = self.resolved(written)
        if is_within(path, self.scratch):
            copied = unused(folder / "layers", path.stem.rpartition("-")[0], path.suffix)
            copied.parent.mkdir(exist_ok=True)
            path = shutil.copyfile(path, copied)
        return self.written(path, folder)

    def resolved(self, written: object) -> Path:
        return Path(os.path.normpath(self.file.parent / str(written).replace("\\", "/")))

    def written(self, path: Path, folder: Path | None = None) -> str:
        """A file near the project is named from there, so that the two can be moved together."""
        folder = folder or self.file.parent
        is_near = is_within(path, folder) or (is_within(path, folder.parent) and len(folder.parts) > 2)
        return Path(os.path.relpath(path, folder) if is_near else path).as_posix()

    def get(self, address: Address) -> Any:
        value: Any = self.values
        for step in address:
            if isinstance(value, list) and isinstance(step, int):
                value = value[step] if step < len(value) else None
            else:
                value = value.get(step) if isinstance(value, dict) else None
        return value

    def table(self, address: Address) -> Values:
        value = self.get(address)
        return dict(value) if isinstance(value, dict) else {}

    def rows(self, name: str) -> list[Values]:
        value = self.values.get(name)
        return [own if isinstance(own, dict) else {} for own in value] if isinstance(value, list) else []

    def set(self, address: Address, value: object) -> None:
        """`None` removes a key, and with it any table that it leaves empty, unless that is a row."""
        self._put(address, value)
        self.changed.emit()

    def _put(self, address: Address, value: object) -> None:
        outer, last = address[:-1], address[-1]
        holder = self.get(outer)
        if isinstance(holder, list) and isinstance(last, int):
            holder[last : last + 1] = [] if value is None else [value]
        elif not isinstance(holder, dict):
            if value is not None:
                self._put(outer, [value] if isinstance(last, int) else {last: value})
            return
        elif value is None:
            holder.pop(last, None)
        else:
            holder[last] = value
        is_row = len(outer) == 2 and self.tables[str(outer[0])]["form"] != "single"
        if outer and not holder and not is_row:
            self._put(outer, None)

    def fields(self, address: Address) -> dict[str, list[str]]:
        """Those of a source and of its joined table, with their values, as the program reads them."""
        source = self.table(address)
        path = self.resolved(source.get("path"))
        if not path.exists():
            return {}
        flags = tuple(f"--{key}={source[key]}" for key in ("layer", "encoding") if key in source)
        version = (path, path.stat().st_mtime, flags)
        if version not in self._fields:
            found = program.ask("fields", path, *flags)["fields"]
            self._fields[version] = {field["name"]: field["values"] for field in found}
        return {**self._fields[version], **self.fields((*address, "join"))}

    def class_title(self, name: str) -> str:
        offered = self.schema["default_classes"] + self.schema["winter_classes"]
        return next((str(own["title"]) for own in offered if own["table"]["name"] == name), name)

    def class_words(self) -> Values:
        """The names of the project's classes, by their titles."""
        rows = self.rows("class") or [own["table"] for own in self.schema["default_classes"]]
        return {self.class_title(own["name"]): own["name"] for own in rows if isinstance(own.get("name"), str)}

    def close(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)
