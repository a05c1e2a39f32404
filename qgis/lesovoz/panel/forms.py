"""A form for each table of the project, built from the program's description of its keys."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFormLayout, QGroupBox, QToolButton, QVBoxLayout, QWidget

from ..language import tr
from .document import Address, Described, Document
from .editors import editor, name_of
from .source_editor import SourceEditor
from .widgets import column, label

LABEL_LETTERS = 22


class Fold(QWidget):
    """A heading that shows and hides what is under it."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self.heading = QToolButton(text=title, checkable=True, autoRaise=True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setStyleSheet("QToolButton { border: none; }")
        self.heading.setIconSize(self.heading.iconSize() / 2)
        self.heading.toggled.connect(self._show)
        self.title, self.content = title, content
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.heading)
        layout.addWidget(content)
        self._show(False)

    def _show(self, is_open: bool) -> None:
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.content.setVisible(is_open)

    def count(self, given: int) -> None:
        """So that nothing that is set is hidden without a trace."""
        self.heading.setText(f"{self.title} ({tr('set', 'задано')}: {given})" if given else self.title)


def form_box() -> QWidget:
    box = QWidget()
    layout = QFormLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(3)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return box


class KeysForm(QWidget):
    """The common keys of one table, and the rare ones folded away."""

    def __init__(self, document: Document, address: Address, keys: list[Described], kinds: list[str]) -> None:
        super().__init__(objectName=name_of(address))
        self.document, self.address = document, address
        self.parts: list[QWidget] = []
        self.rare_names = [key["name"] for key in keys if not key["is_common"]]
        # The rest of an optional source is of no use until it has a file.
        self.needs_file = bool(kinds) and address[0] not in ("stands", "landings", "links")
        first, common, rare = form_box(), form_box(), form_box()
        for key in keys:
            box = first if key["name"] == "path" else common if key["is_common"] else rare
            self._add(box.layout(), key, kinds)
        self.fold = Fold(tr("More", "Ещё"), rare)
        self.rest = column(common, *([self.fold] if self.rare_names else []))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(first)
        layout.addWidget(self.rest)

    def _add(self, layout: QFormLayout, key: Described, kinds: list[str]) -> None:
        address = (*self.address, key["name"])
        if key["kind"] == "table":
            part: QWidget = KeysForm(self.document, address, key["keys"], ["table"])
            layout.addRow(Fold(key["title"], part))
        else:
            is_path = key["kind"] == "path"
            part = SourceEditor(self.document, address, key, kinds) if is_path else editor(self.document, address, key)
            is_further = any(isinstance(step, int) and step > 0 for step in self.address[-1:])
            source = tr("Another layer", "Ещё один слой") if is_further else tr("Layer or file", "Слой или файл")
            title = label(source if key["name"] == "path" else key["title"])
            title.setFixedWidth(LABEL_LETTERS * title.fontMetrics().horizontalAdvance("n"))
            title.setBuddy(part)
            layout.addRow(title, part)
        self.parts.append(part)

    def refresh(self) -> None:
        table = self.document.table(self.address)
        self.rest.setVisible(bool(table) or not self.needs_file)
        self.fold.count(sum(name in table for name in self.rare_names if name != "layer"))
        for part in self.parts:
            part.refresh()


class TableBox(QGroupBox):
    """One table, or each of those that are repeated under one name."""

    def __init__(self, document: Document, table: Described) -> None:
        super().__init__(table["title"] or tr("Project", "Проект"), objectName=f"table:{table['name']}")
        self.document, self.table, self.name = document, table, table["name"]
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
                lost = self.forms.pop()
                lost.setParent(None)
                lost.deleteLater()
        for form in self.forms:
            form.refresh()
