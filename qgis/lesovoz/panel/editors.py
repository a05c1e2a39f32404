"""This module has a widget for each kind of key. Each writes to the project as it is edited, and only then."""

from __future__ import annotations

from functools import partial
from typing import Callable

from qgis.core import QgsApplication
from qgis.gui import QgsProjectionSelectionDialog
from qgis.PyQt.QtWidgets import QLineEdit, QMenu, QWidget

from ..language import tr
from ..layer_files import KEYS_OF_ONE_FILE
from ..plain_files import crs_text
from .dialogs import OverridesDialog, RuleDialog, flattened, titles_of_keys
from .document import Address, Described, Document
from .notation import FLAGS, NUMBER_OR_TABLE, Words, is_rule, scalar_text, text_of, value_of
from .widgets import Choice, guarded, rich

# An empty editor of these kinds shows how its value is typed.
HINTS = {
    "fields": tr("field; field", "поле; поле"),
    "composition": tr("field, or species : share; …", "поле или порода : доля; …"),
    "join_fields": tr("field; field = its name in the table", "поле; поле = его имя в таблице"),
    "points": "x y; x y",
    NUMBER_OR_TABLE: tr("number, or section = number; …", "число или хозяйство = число; …"),
}


def name_of(address: Address) -> str:
    """Returns the dotted key of an address, with rows counted from 1. Its editor has that as its object name."""
    return ".".join(str(step + 1 if isinstance(step, int) else step) for step in address)


class KeyBinding:
    """This mixin connects an editor's widget to one key of the document."""

    def bind(self, document: Document, address: Address, key: Described) -> None:
        self.document = document
        self.address = address
        self.key = key
        self.kind = NUMBER_OR_TABLE if key.get("may_be_table") else str(key["kind"])

    def words(self) -> Words:
        """Returns the values that this key offers, by the titles that the user sees."""
        if self.kind == "class_value" or self.address[::2] == ("class", "name"):
            return self.document.class_words()
        if self.kind in ("flag", "flag_value"):
            return FLAGS
        return {title: value for value, title in self.key["choices"].items()}

    def default_text(self) -> str:
        """Returns what an editor shows while its key is not set: the default, or else a hint."""
        if self.key["instead_of"] in self.document.table(self.address[:-1]):
            return ""
        if self.key["default"] is None:
            unset, hint = self.key["when_unset"], HINTS.get(self.kind, "")
            return f"{unset} ({hint})" if unset and self.kind == NUMBER_OR_TABLE else str(unset or hint)
        note = tr("placeholder", "условно") if self.key["is_placeholder"] else tr("default", "по умолчанию")
        text = scalar_text(self.key["default"], self.words())
        is_in_grid = self.address[0] in ("class", "species", "machine")
        return text if is_in_grid else f"{text} ({note})"

    def store(self, value: object) -> None:
        """Writes the value to the document, and removes any key that may not be set beside it."""
        table = self.address[:-1]
        rival = self.key["instead_of"]
        if value is not None and rival in self.document.table(table):
            for name in KEYS_OF_ONE_FILE if rival == "path" else [rival]:
                self.document.set((*table, name), None)
        self.document.set(self.address, value)


class ChoiceEditor(Choice, KeyBinding):
    """This editor is a drop-down list, whose first entry leaves the key unset."""

    def __init__(self) -> None:
        super().__init__()
        self.activated.connect(lambda _: self.store(self.currentData()))

    def refresh(self) -> None:
        value = self.document.get(self.address)
        words = self.words()
        choices = dict(words)
        if value is not None:
            # The file may hold a value that is not among the choices, and it must still be shown.
            choices[scalar_text(value, words)] = value
        self.clear()
        self.addItem(self.default_text(), None)
        for title, meant in choices.items():
            self.addItem(title, meant)
        titles = [self.itemText(index) for index in range(self.count())]
        self.setCurrentIndex(0 if value is None else titles.index(scalar_text(value, words), 1))


class LineEditor(QLineEdit, KeyBinding):
    """This editor is a line to type in, with a menu of what can be chosen instead."""

    def __init__(self, has_menu: bool) -> None:
        super().__init__()
        self.is_typing = False
        self.textEdited.connect(self._typed)
        if has_menu:
            icon = QgsApplication.getThemeIcon("mActionArrowDown.svg")
            self.addAction(icon, QLineEdit.ActionPosition.TrailingPosition).triggered.connect(guarded(self._drop_menu))

    def _typed(self, text: str) -> None:
        self.is_typing = True
        self.store(value_of(text, self.kind, self.words()))
        self.is_typing = False

    def refresh(self) -> None:
        # Rewriting the text would move the cursor of the user who is typing it.
        if self.is_typing:
            return
        value = self.document.get(self.address)
        if self.kind == "overrides" and isinstance(value, dict):
            titles = titles_of_keys(self.document)
            value = {titles.get(key, key): setting for key, setting in flattened(value)}
        text = text_of(value, self.kind, self.words())
        self.setReadOnly(is_rule(value) or self.kind == "overrides")
        self.setPlaceholderText(self.default_text())
        self.setToolTip(rich(f"{name_of(self.address)}\n{text}".strip()))
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def _fields(self) -> dict[str, list[str]]:
        """Returns the fields that this key can name. Those that match a joined table come from the table above it."""
        # The felling rules name no file, and take their limits from the fields of the stands.
        if self.address[0] == "felling":
            return self.document.fields(("stands",))
        is_of_join = self.kind == "join_fields"
        return self.document.fields(self.address[: -2 if is_of_join else -1])

    def menu(self) -> QMenu:
        """Builds the menu of three groups: actions, the key's words, and the fields of its layer."""
        menu = QMenu(self)
        actions: dict[str, Callable[[], object]] = {}
        if self.kind.endswith("value"):
            actions[tr("Field with a scale or codes…", "Поле с множителем или кодами…")] = self.edit_rule
        if self.kind == "crs":
            actions[tr("Choose…", "Выбрать…")] = self._choose_crs
        actions[tr("Clear", "Очистить")] = partial(self.store, None)
        words = {title: partial(self.store, value) for title, value in self.words().items()}
        has_fields = self.kind not in ("crs", "points")
        fields = {name: partial(self._take_field, name) for name in (self._fields() if has_fields else [])}
        for group in (actions, words, fields):
            menu.addSeparator()
            for title, action in group.items():
                menu.addAction(title.replace("&", "&&")).triggered.connect(guarded(action))
        return menu

    def _drop_menu(self) -> None:
        if self.kind == "overrides":
            self.edit_overrides()
        else:
            self.menu().popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _take_field(self, name: str) -> None:
        """Sets the key to a field, or adds the field if the key takes a list of them."""
        is_list = self.kind in ("fields", "join_fields")
        self.store([*(value_of(self.text(), self.kind, {}) or []), name] if is_list else name)

    def edit_rule(self) -> None:
        self._open_dialog(RuleDialog(self, self.key, self.document.get(self.address), self._fields(), self.words()))

    def edit_overrides(self) -> None:
        self._open_dialog(OverridesDialog(self, self.key["title"], self.document.table(self.address), self.document))

    def _open_dialog(self, dialog: RuleDialog | OverridesDialog) -> None:
        dialog.accepted.connect(lambda: self.store(dialog.value()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _choose_crs(self) -> None:
        dialog = QgsProjectionSelectionDialog(self)
        if dialog.exec():
            self.store(crs_text(dialog.crs()))


def editor(document: Document, address: Address, key: Described) -> QWidget:
    """Returns the editor that suits the kind of the key, bound to the address."""
    is_choice = key["kind"] in ("choice", "flag")
    widget = ChoiceEditor() if is_choice else LineEditor(key["kind"] not in ("text", "texts", "number"))
    widget.bind(document, address, key)
    widget.setObjectName(name_of(address))
    return widget
