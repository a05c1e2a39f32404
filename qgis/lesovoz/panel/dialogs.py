"""Dialogs for the two values that take more than a line: a field's rule, and what a scenario sets."""

from __future__ import annotations

from typing import Any, Iterator

from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QWidget,
)

from ..language import tr
from .document import Document, Values
from .notation import FLAGS, Words, is_rule, shown, text_of, value_of
from .widgets import button, label, row


def editable(choices: list[str], text: str) -> QComboBox:
    box = QComboBox(editable=True)
    box.addItems(["", *choices])
    box.setCurrentText(text)
    return box


class PairsDialog(QDialog):
    """A form that ends in a table of two columns."""

    def __init__(self, parent: QWidget, title: str, headings: list[str]) -> None:
        super().__init__(parent, windowTitle=title)
        self.form, self.pairs = QFormLayout(self), QTableWidget(0, 2)
        self.pairs.setHorizontalHeaderLabels(headings)
        self.pairs.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.pairs.verticalHeader().hide()
        self.resize(560, 400)

    def finish_form(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        more = button("more", tr("Add a row", "Добавить строку"), lambda: self.add_pair("", None))
        more.setAutoDefault(False)
        self.form.addRow(self.pairs)
        self.form.addRow(row(more, buttons))

    def add_pair(self, key: str, value: object) -> None:
        raise NotImplementedError

    def add_widgets(self, *widgets: QWidget) -> None:
        self.pairs.insertRow(self.pairs.rowCount())
        for column, widget in enumerate(widgets):
            self.pairs.setCellWidget(self.pairs.rowCount() - 1, column, widget)

    def texts(self) -> list[tuple[str, str]]:
        """The rows in which both cells are filled in."""
        cells = [[self.pairs.cellWidget(line, column) for column in (0, 1)] for line in range(self.pairs.rowCount())]
        texts = [[own.currentText() if isinstance(own, QComboBox) else own.text() for own in pair] for pair in cells]
        return [(key.strip(), value) for key, value in texts if key.strip() and value.strip()]


class RuleDialog(PairsDialog):
    def __init__(self, parent: QWidget, title: str, value: Any, fields: dict[str, list[str]], words: Words) -> None:
        super().__init__(parent, title, [tr("In the field", "В поле"), tr("Stands for", "Означает")])
        rule = value if is_rule(value) else {"field": value if value in list(fields) else ""}
        self.fields, self.words = fields, words
        self.field = editable(list(fields), str(rule["field"]))
        self.scale = QLineEdit(shown(rule.get("scale"), {}))
        self.scale.setPlaceholderText(tr("1; 10 for a stock in tens of m³", "1; для запаса в десятках м³ — 10"))
        self.default = editable(list(words), shown(rule.get("default"), words))
        self.form.addRow(tr("Field", "Поле"), self.field)
        if not words:
            self.form.addRow(tr("Times", "Множитель"), self.scale)
        self.form.addRow(tr("If empty or not listed", "Если пусто или нет в списке"), self.default)
        self.form.addRow(label(tr("If the field holds codes:", "Если в поле записаны коды:")))
        self.finish_form()
        self.list_codes(dict(rule.get("map", {})))
        self.field.currentTextChanged.connect(lambda _: self.list_codes({}))

    def list_codes(self, known: Values) -> None:
        self.pairs.setRowCount(0)
        found = [code for code in self.fields.get(self.field.currentText(), []) if code not in known]
        for code in [*known, *found]:
            self.add_pair(code, known.get(code))

    def add_pair(self, key: str, value: object) -> None:
        text = shown(value, self.words)
        self.add_widgets(QLineEdit(key), editable(list(self.words), text) if self.words else QLineEdit(text))

    def value(self) -> object:
        rule = {
            "field": self.field.currentText().strip() or None,
            "scale": value_of(self.scale.text(), "number", {}),
            "map": {code: value_of(text, "number", self.words) for code, text in self.texts()} or None,
            "default": value_of(self.default.currentText(), "number", self.words),
        }
        given = {key: own for key, own in rule.items() if own is not None}
        return given if len(given) > 1 and "field" in given else rule["field"]


def flattened(values: Values, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in values.items():
        if isinstance(value, dict) and "." not in key and not is_rule(value):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def titles_of_keys(document: Document) -> dict[str, str]:
    """Every key that a scenario of this project can set."""
    titles = {}
    for name, table in document.tables.items():
        if table["form"] == "top" or name == "scenario" or (table["holds"] and name not in document.values):
            continue
        members = [""]
        if table["form"] == "named":
            members = list(document.table((name,)))
        elif table["form"] == "repeated":
            defaults = [own["table"] for own in document.schema["default_classes"] if name == "class"]
            members = [str(own.get("name", place + 1)) for place, own in enumerate(document.rows(name) or defaults)]
        for member in members:
            for key in table["keys"]:
                dotted = ".".join(filter(None, [name, member, key["name"]]))
                titles[dotted] = f"{table['title']} {document.class_title(member)}".strip() + f": {key['title']}"
    return titles


class OverridesDialog(PairsDialog):
    def __init__(self, parent: QWidget, title: str, value: Values, document: Document) -> None:
        super().__init__(parent, title, [tr("Setting", "Параметр"), tr("Value", "Значение")])
        self.titles = titles_of_keys(document)
        self.finish_form()
        self.pairs.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Interactive)
        for key, own in [*flattened(value), ("", None)]:
            self.add_pair(key, own)

    def add_pair(self, key: str, value: object) -> None:
        keys = editable(list(self.titles.values()), self.titles.get(key, key))
        self.add_widgets(keys, QLineEdit(text_of(value, "literal", FLAGS)))

    def value(self) -> object:
        keys = {title: key for key, title in self.titles.items()}
        return {keys.get(title, title): value_of(text, "literal", FLAGS) for title, text in self.texts()} or None
