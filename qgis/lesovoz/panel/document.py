"""This module holds the project that is being edited. The program describes its keys, and reads and writes its file."""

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
from ..layer_files import unused_path

# An address is the way to a value, such as ("rivers", 0, "path").
Address = Tuple[Union[str, int], ...]
# This is a table or a key, as `lesovoz keys` describes it.
Described = Dict[str, Any]
# This is a table of the project file, or an answer of the program, as parsed from JSON.
Values = Dict[str, Any]


def merge_patch(old: Values, new: Values) -> Values:
    """Returns the JSON merge patch that turns `old` into `new`. In it, `None` removes a key."""
    patch: Values = {key: None for key in old if key not in new}
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            inner = merge_patch(old[key], value)
            if inner:
                patch[key] = inner
        # Unlike `==`, `repr` tells True from 1.
        elif repr(old.get(key)) != repr(value):
            patch[key] = value
    return patch


def is_within(path: Path, folder: Path) -> bool:
    return folder in path.parents


class Document(QObject):
    """A document holds the values of one project file, and emits `changed` whenever they change."""

    changed = pyqtSignal()
    # Each change also emits one of these: the name of the table or top key that was set, or that all were read anew.
    edited = pyqtSignal(str)
    loaded = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.schema = program.ask("keys")
        self.tables: dict[str, Described] = {table["name"]: table for table in self.schema["tables"]}
        self.scratch = Path(tempfile.mkdtemp(prefix="lesovoz-"))
        self._fields_cache: dict[object, dict[str, list[str]]] = {}
        self.start_afresh()

    def start_afresh(self) -> None:
        """Starts an empty project. It lies in the scratch folder until it is saved."""
        self.file = unused_path(self.scratch, "project") / "project.toml"
        self._load(program.ask("edit", "--patch", self.file, stdin_json={"format": 1, "language": tr("en", "ru")}))

    def open(self, file: Path) -> None:
        answer = program.ask("edit", file.absolute())
        self.file = file.absolute()
        self._load(answer)

    def _load(self, answer: Values) -> None:
        """Takes over the values that `lesovoz edit` returned. A table that may be repeated always becomes a list."""
        self.values: Values = answer["values"]
        for name, table in self.tables.items():
            if table["form"] == "repeated" and isinstance(self.values.get(name), dict):
                self.values[name] = [self.values[name]]
        self._stored = copy.deepcopy(self.values)
        self.loaded.emit()
        self.changed.emit()

    def has_saved_file(self) -> bool:
        """Tells whether the project has a file of the user's choice, and not only one in the scratch folder."""
        return not is_within(self.file, self.scratch)

    def is_modified(self) -> bool:
        return bool(merge_patch(self._stored, self.values))

    def save(self) -> None:
        """Writes only what was changed here, so changes made meanwhile in a text editor are kept."""
        patch = merge_patch(self._stored, self.values)
        flags = ["--patch"] if patch else []
        self._load(program.ask("edit", *flags, self.file, stdin_json=patch))

    def save_as(self, file: Path) -> None:
        """Saves the project, and moves on to a copy of it at `file`, whose paths still lead to the same data."""
        self.save()
        if file.absolute() != self.file:
            moved = copy.deepcopy(self.values)
            for table, key in self._path_keys(moved):
                written = table[key]
                paths = [
                    self._moved(path, file.parent) for path in (written if isinstance(written, list) else [written])
                ]
                table[key] = paths if isinstance(written, list) else paths[0]
            shutil.copyfile(self.file, file)
            self.file = file.absolute()
            self.values = moved
            self.save()

    def _path_keys(self, values: object) -> Iterator[tuple[Values, str]]:
        """Yields each table that names a file, with the key that does. Scenarios may name files too."""
        names = {key["name"] for table in self.tables.values() for key in table["keys"] if key["kind"] == "path"}
        if isinstance(values, list):
            for entry in values:
                yield from self._path_keys(entry)
        elif isinstance(values, dict):
            for key, value in values.items():
                if key.split(".")[-1] in names:
                    yield values, key
                # The names in a map are codes from the user's data, and not keys.
                elif key != "map":
                    yield from self._path_keys(value)

    def _moved(self, written: str, folder: Path) -> str:
        """Rewrites a path for a project in `folder`. A file in the scratch folder is copied to `layers` there."""
        path = self.resolved(written)
        if is_within(path, self.scratch):
            copied = unused_path(folder / "layers", path.stem.rpartition("-")[0], path.suffix)
            copied.parent.mkdir(exist_ok=True)
            path = shutil.copyfile(path, copied)
        return self.written(path, folder)

    def resolved(self, written: object) -> Path:
        """Returns the file that a path of the project means, which may be written from the project's folder."""
        return Path(os.path.normpath(self.file.parent / str(written).replace("\\", "/")))

    def written(self, path: Path, folder: Path | None = None) -> str:
        """Returns a path as a project in `folder`, by default this one, should hold it.

        A file near the project is named from there, so that the two can be moved together.
        """
        folder = folder or self.file.parent
        is_near = is_within(path, folder) or (is_within(path, folder.parent) and len(folder.parts) > 2)
        return Path(os.path.relpath(path, folder) if is_near else path).as_posix()

    def get(self, address: Address) -> Any:
        """Returns the value at the address, or `None` if there is none."""
        value: Any = self.values
        for step in address:
            if isinstance(value, list) and isinstance(step, int):
                value = value[step] if step < len(value) else None
            else:
                value = value.get(step) if isinstance(value, dict) else None
        return value

    def table(self, address: Address) -> Values:
        """Returns a shallow copy of the table at the address, which is empty if there is none."""
        value = self.get(address)
        return dict(value) if isinstance(value, dict) else {}

    def rows(self, name: str) -> list[Values]:
        """Returns the tables that are repeated under this name, in their order."""
        value = self.values.get(name)
        return [row if isinstance(row, dict) else {} for row in value] if isinstance(value, list) else []

    def set(self, address: Address, value: object) -> None:
        """Sets a value. `None` removes a key, and with it any table that it leaves empty, but for a row or a switch."""
        self._put(address, value)
        self.edited.emit(str(address[0]))
        self.changed.emit()

    def _put(self, address: Address, value: object) -> None:
        outer, last = address[:-1], address[-1]
        holder = self.get(outer)
        if isinstance(holder, list) and isinstance(last, int):
            holder[last : last + 1] = [] if value is None else [value]
        elif not isinstance(holder, dict):
            # The table or list that should hold the value does not exist yet.
            if value is not None:
                self._put(outer, [value] if isinstance(last, int) else {last: value})
            return
        elif value is None:
            holder.pop(last, None)
        else:
            holder[last] = value
        is_row = len(outer) == 2 and self.tables[str(outer[0])]["form"] != "single"
        is_switch = len(outer) == 1 and self.tables.get(str(outer[0]), {}).get("is_switch")
        if outer and not holder and not is_row and not is_switch:
            self._put(outer, None)

    def fields(self, address: Address) -> dict[str, list[str]]:
        """Returns the fields of a source and of its joined table, with their values, as the program reads them."""
        source = self.table(address)
        path = self.resolved(source.get("path"))
        if not path.exists():
            return {}
        flags = tuple(f"--{key}={source[key]}" for key in ("layer", "encoding") if key in source)
        version = (path, path.stat().st_mtime, flags)
        if version not in self._fields_cache:
            found = program.ask("fields", path, *flags)["fields"]
            self._fields_cache[version] = {field["name"]: field["values"] for field in found}
        return {**self._fields_cache[version], **self.fields((*address, "join"))}

    def class_title(self, name: str) -> str:
        """Returns the translated title of one of the program's classes. Any other name stands for itself."""
        offered = self.schema["default_classes"] + self.schema["winter_classes"]
        return next((str(road_class["title"]) for road_class in offered if road_class["table"]["name"] == name), name)

    def class_rows(self) -> list[Values]:
        """Returns the project's road classes, or the default ones if it has none."""
        return self.rows("class") or [road_class["table"] for road_class in self.schema["default_classes"]]

    def class_words(self) -> Values:
        """Returns the names of the project's classes, by their titles."""
        names = [row.get("name") for row in self.class_rows()]
        return {self.class_title(name): name for name in names if isinstance(name, str)}

    def keys_of_each_machine(self) -> list[str]:
        """Returns the keys that a machine has. Once there are machines, those of `[skidding]` have no effect."""
        return [key["name"] for key in self.tables["machine"]["keys"]]

    def close(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)
