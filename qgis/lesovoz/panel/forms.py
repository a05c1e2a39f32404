"""This module builds a form for each table of the project, from the program's description of its keys."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFormLayout, QGroupBox, QToolButton, QVBoxLayout, QWidget

from ..language import tr
from .document import Address, Described, Document, Values
from .editors import editor, name_of
from .source_editor import SourceEditor
from .widgets import column, label

# The labels of a form are as wide as this many letters.
LABEL_LETTERS = 22


class Fold(QWidget):
    """A fold is a heading that shows and hides what is under it."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self.heading = QToolButton(text=title, checkable=True, autoRaise=True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setStyleSheet("QToolButton { border: none; }")
        self.heading.setIconSize(self.heading.iconSize() / 2)
        self.heading.toggled.connect(self._show)
        self.title = title
        self.content = content
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.heading)
        layout.addWidget(content)
        self._show(False)

    def _show(self, is_open: bool) -> None:
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.content.setVisible(is_open)

    def show_count(self, count: int) -> None:
        """Adds to the heading how many keys under it are set, so that none is hidden without a trace."""
        self.heading.setText(f"{self.title} ({tr('set', 'задано')}: {count})" if count else self.title)


def form_box() -> QWidget:
    """Returns an empty widget with a tight form layout."""
    box = QWidget()
    layout = QFormLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(3)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return box


class KeysForm(QWidget):
    """This form shows the common keys of one table, and folds the rare ones away.

    `layer_kinds` lists what the table's file may hold, and is empty for a table that names no file.
    """

    def __init__(self, document: Document, address: Address, keys: list[Described], layer_kinds: list[str]) -> None:
        super().__init__(objectName=name_of(address))
        self.document = document
        self.address = address
        self.editors: list[QWidget] = []
        self.rare_names = [key["name"] for key in keys if not key["is_common"]]
        # The rest of an optional source is of no use until it has a file.
        self.needs_file = bool(layer_kinds) and address[0] not in ("stands", "landings", "links")
        path_box = form_box()
        common = form_box()
        rare = form_box()
        for key in keys:
            if key["name"] == "path":
                box = path_box
            elif key["is_common"]:
                box = common
            else:
                box = rare
            self._add(box.layout(), key, layer_kinds)
        self.fold = Fold(tr("More", "Ещё"), rare)
        self.rest = column(common, *([self.fold] if self.rare_names else []))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(path_box)
        layout.addWidget(self.rest)

    def _add(self, layout: QFormLayout, key: Described, layer_kinds: list[str]) -> None:
        address = (*self.address, key["name"])
        if key["kind"] == "table":
            widget: QWidget = KeysForm(self.document, address, key["keys"], ["table"])
            layout.addRow(Fold(key["title"], widget))
        else:
            is_path = key["kind"] == "path"
            widget = (
                SourceEditor(self.document, address, key, layer_kinds)
                if is_path
                else editor(self.document, address, key)
            )
            is_further = any(isinstance(step, int) and step > 0 for step in self.address[-1:])
            source = tr("Another layer", "Ещё один слой") if is_further else tr("Layer or file", "Слой или файл")
            title = label(source if key["name"] == "path" else key["title"])
            title.setFixedWidth(LABEL_LETTERS * title.fontMetrics().horizontalAdvance("n"))
            title.setBuddy(widget)
            layout.addRow(title, widget)
        self.editors.append(widget)

    def refresh(self) -> None:
        table = self.document.table(self.address)
        self.rest.setVisible(bool(table) or not self.needs_file)
        self.fold.show_count(sum(name in table for name in self.rare_names if name != "layer"))
        for widget in self.editors:
            widget.refresh()


class TableBox(QGroupBox):
    """This box holds the form of one table, or a form for each of the tables that are repeated under one name."""

    def __init__(self, document: Document, table: Described) -> None:
        super().__init__(table["title"] or tr("Project", "Проект"), objectName=f"table:{table['name']}")
        self.document = document
        self.table = table
        self.name = table["name"]
        self.forms: list[KeysForm] = []
        self.is_repeated = table["form"] == "repeated"
        QVBoxLayout(self).setContentsMargins(6, 4, 6, 4)
        if not self.is_repeated:
            self._add((self.name,) if self.name else ())

    def _add(self, address: Address) -> None:
        self.forms.append(KeysForm(self.document, address, self.table["keys"], self.table["holds"]))
        self.layout().addWidget(self.forms[-1])

    def refresh(self) -> None:
        # The last form is empty, for one more layer.
        while self.is_repeated and len(self.forms) != len(self.document.rows(self.name)) + 1:
            if len(self.forms) <= len(self.document.rows(self.name)):
                self._add((self.name, len(self.forms)))
            else:
                surplus = self.forms.pop()
                surplus.setParent(None)
                surplus.deleteLater()
        for form in self.forms:
            form.refresh()


class SwitchBox(TableBox):
    """This box has a tick in its title, for a table that switches something on even when it is empty."""

    def __init__(self, document: Document, table: Described) -> None:
        super().__init__(document, table)
        # A second click brings back the keys that the first one removed.
        self.removed: Values = {}
        self.setCheckable(True)
        self.clicked.connect(self._switch)

    def _switch(self, is_on: bool) -> None:
        restored, self.removed = self.removed, self.document.table((self.name,))
        self.document.set((self.name,), restored if is_on else None)

    def refresh(self) -> None:
        self.setChecked(self.name in self.document.values)
        super().refresh()
