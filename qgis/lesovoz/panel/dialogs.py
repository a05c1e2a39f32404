"""These dialogs edit the two values that take more than a line: a field's rule, and what a scenario sets."""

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
from .document import Described, Document, Values
from .notation import FLAGS, Words, is_rule, scalar_text, text_of, value_of
from .widgets import button, label, row


def editable_combo(choices: list[str], text: str) -> QComboBox:
    """Returns a combo box that shows `text`, offers the choices and an empty one, and can be typed in."""
    box = QComboBox(editable=True)
    box.addItems(["", *choices])
    box.setCurrentText(text)
    return box


class PairsDialog(QDialog):
    """This dialog is a form that ends in a table of two columns: a name and its value."""

    def __init__(self, parent: QWidget, title: str, headings: list[str]) -> None:
        super().__init__(parent, windowTitle=title)
        self.form = QFormLayout(self)
        self.pairs = QTableWidget(0, 2)
        self.pairs.setHorizontalHeaderLabels(headings)
        self.pairs.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.pairs.verticalHeader().hide()
        self.resize(560, 400)

    def finish_form(self) -> None:
        """Adds the table and the buttons, below the rows that the subclass has added."""
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        more = button("more", tr("Add a row", "Добавить строку"), lambda: self.add_pair("", None))
        more.setAutoDefault(False)
        self.form.addRow(self.pairs)
        self.form.addRow(row(more, buttons))

    def add_pair(self, name: str, value: object) -> None:
        """Adds a row to the table, with the widgets that suit the subclass."""
        raise NotImplementedError

    def add_widgets(self, *widgets: QWidget) -> None:
        self.pairs.insertRow(self.pairs.rowCount())
        for column, widget in enumerate(widgets):
            self.pairs.setCellWidget(self.pairs.rowCount() - 1, column, widget)

    def filled_rows(self) -> list[tuple[str, str]]:
        """Returns the texts of the rows in which both cells are filled in."""
        rows = []
        for line in range(self.pairs.rowCount()):
            cells = [self.pairs.cellWidget(line, column) for column in (0, 1)]
            name, text = [cell.currentText() if isinstance(cell, QComboBox) else cell.text() for cell in cells]
            if name.strip() and text.strip():
                rows.append((name.strip(), text))
        return rows


class RuleDialog(PairsDialog):
    """This dialog edits a rule: a field with a scale, a map of its codes, and a default."""

    def __init__(self, parent: QWidget, key: Described, value: Any, fields: dict[str, list[str]], words: Words) -> None:
        super().__init__(parent, key["title"], [tr("In the field", "В поле"), tr("Stands for", "Означает")])
        rule = value if is_rule(value) else {"field": value if value in list(fields) else ""}
        self.fields = fields
        self.words = words
        self.kind_of_meanings = "text" if key["kind"] == "text_value" else "number"
        self.field = editable_combo(list(fields), str(rule["field"]))
        self.scale = QLineEdit(scalar_text(rule.get("scale"), {}))
        self.scale.setPlaceholderText(tr("1; 10 for a stock in tens of m³", "1; для запаса в десятках м³ — 10"))
        self.default = editable_combo(list(words), scalar_text(rule.get("default"), words))
        self.form.addRow(tr("Field", "Поле"), self.field)
        if not words and self.kind_of_meanings == "number":
            self.form.addRow(tr("Times", "Множитель"), self.scale)
        self.form.addRow(tr("If empty or not listed", "Если пусто или нет в списке"), self.default)
        self.form.addRow(label(tr("If the field holds codes:", "Если в поле записаны коды:")))
        self.finish_form()
        self.list_codes(dict(rule.get("map", {})))
        self.field.currentTextChanged.connect(lambda _: self.list_codes({}))

    def list_codes(self, known: Values) -> None:
        """Fills the table with the `known` codes and their meanings, and then with the field's other values."""
        self.pairs.setRowCount(0)
        found = [code for code in self.fields.get(self.field.currentText(), []) if code not in known]
        for code in [*known, *found]:
            self.add_pair(code, known.get(code))

    def add_pair(self, name: str, value: object) -> None:
        text = scalar_text(value, self.words)
        self.add_widgets(QLineEdit(name), editable_combo(list(self.words), text) if self.words else QLineEdit(text))

    def _meaning(self, text: str) -> object:
        return value_of(text, self.kind_of_meanings, self.words)

    def value(self) -> object:
        """Returns the rule, or only the field's name if nothing else is set, or `None` if there is no field."""
        rule = {
            "field": self.field.currentText().strip() or None,
            "scale": value_of(self.scale.text(), "number", {}),
            "map": {code: self._meaning(text) for code, text in self.filled_rows()} or None,
            "default": self._meaning(self.default.currentText()),
        }
        given = {key: setting for key, setting in rule.items() if setting is not None}
        return given if len(given) > 1 and "field" in given else rule["field"]


def flattened(values: Values, prefix: str = "") -> Iterator[tuple[str, object]]:
    """Yields the values of nested tables under dotted keys. A rule, an empty table or a dotted key stays whole."""
    for key, value in values.items():
        if isinstance(value, dict) and value and "." not in key and not is_rule(value):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def member_of(entry: Values, index: int) -> str:
    """Returns what picks a repeated table in a dotted key: its name if that can stand there, or else its number."""
    name = str(entry.get("name", ""))
    return name if name and not name.isdigit() and not set(name) & set(".=") else str(index + 1)


def member_title(document: Document, table: str, member: str) -> str:
    """Returns what a title calls one of several tables. The name of a machine is the user's, and is quoted."""
    if table == "machine" and not member.isdigit():
        return tr(f'"{member}"', f"«{member}»")
    return document.class_title(member)


def titles_of_keys(document: Document) -> dict[str, str]:
    """Returns the title of every dotted key that a scenario of this project can set."""
    titles = {}
    for name, table in document.tables.items():
        if table["form"] == "top" or name == "scenario" or (table["holds"] and name not in document.values):
            continue
        if table.get("is_switch"):
            titles[name] = table["title"]
        # A member is the name or number that picks one of several tables, as `spur` does in `class.spur.surface`.
        members = [""]
        if table["form"] == "named":
            members = list(document.table((name,)))
        elif table["form"] == "repeated":
            rows = document.class_rows() if name == "class" else document.rows(name)
            members = [member_of(entry, index) for index, entry in enumerate(rows)]
        replaced = document.keys_of_each_machine() if name == "skidding" and document.rows("machine") else []
        for member in members:
            title = f"{table['title']} {member_title(document, name, member)}".strip()
            for key in (key for key in table["keys"] if key["name"] not in replaced):
                dotted = ".".join(filter(None, [name, member, key["name"]]))
                titles[dotted] = f"{title}: {key['title']}"
                if key.get("may_be_table"):
                    for entry in document.table((name, key["name"])):
                        titles[f"{dotted}.{entry}"] = f"{titles[dotted]}: {entry}"
    return titles


class OverridesDialog(PairsDialog):
    """This dialog edits the keys that a scenario sets. It shows them by their titles."""

    def __init__(self, parent: QWidget, title: str, overrides: Values, document: Document) -> None:
        super().__init__(parent, title, [tr("Setting", "Параметр"), tr("Value", "Значение")])
        self.titles = titles_of_keys(document)
        self.finish_form()
        self.pairs.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Interactive)
        for key, setting in [*flattened(overrides), ("", None)]:
            self.add_pair(key, setting)

    def add_pair(self, name: str, value: object) -> None:
        keys = editable_combo(list(self.titles.values()), self.titles.get(name, name))
        self.add_widgets(keys, QLineEdit(text_of(value, "literal", FLAGS)))

    def value(self) -> object:
        """Returns the values by their dotted keys, or `None` if there are none."""
        keys = {title: key for key, title in self.titles.items()}
        return {keys.get(title, title): value_of(text, "literal", FLAGS) for title, text in self.filled_rows()} or None
