"""This module lists problems, warnings and notes, and leads from a problem to its editor or feature."""

from __future__ import annotations

from typing import Sequence

from qgis.core import QgsApplication, QgsGeometry, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAbstractItemView, QListWidget, QListWidgetItem, QScrollArea, QTabWidget, QWidget

from .. import program
from .document import Address, Document, Values
from .editors import name_of
from .forms import Fold
from .sources import layer_of, nth_feature, open_source


class Messages(QListWidget):
    """This list shows what the last command said, and emits `problem_chosen` when a problem is clicked."""

    problem_chosen = pyqtSignal(dict)

    def __init__(self) -> None:
        super().__init__(objectName="messages", wordWrap=True, visible=False, alternatingRowColors=True)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.problems: Sequence[Values] = []
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def tell(
        self,
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
        problems: Sequence[Values] = (),
        verdict: Sequence[str] = (),
    ) -> None:
        """Replaces the list's contents, with the problems first. With nothing to tell, the list is hidden."""
        self.clear()
        self.problems = problems
        groups = [
            ("mIconCritical.svg", list(map(program.problem_text, problems))),
            ("mIconSuccess.svg", verdict),
            ("mIconWarning.svg", warnings),
            ("mIconInfo.svg", notes),
        ]
        for icon, texts in groups:
            for text in texts:
                self.addItem(QListWidgetItem(QgsApplication.getThemeIcon(icon), text))
        self.setVisible(self.count() > 0)

    def _choose(self, item: QListWidgetItem) -> None:
        if self.row(item) < len(self.problems):
            self.problem_chosen.emit(self.problems[self.row(item)])


def address_of(problem: Values, document: Document) -> Address:
    """Returns the address in the document of the key that a problem is about.

    The program counts repeated tables from 1, leaves the number of an only one out, and may use names.
    """
    key = f"scenario.{problem['scenario']}.set" if "scenario" in problem else problem["key"] or problem["place"]
    name, _, rest = key.partition(".")
    if document.tables.get(name, {}).get("form") != "repeated":
        return tuple(key.split("."))
    for index, table in enumerate(document.rows(name)):
        for called in (str(index + 1), str(table.get("name"))):
            if f"{rest}.".startswith(f"{called}."):
                return (name, index, *filter(None, rest[len(called) :].split(".")))
    return (name, 0, *filter(None, rest.split(".")))


def show_field(tabs: QTabWidget, address: Address) -> None:
    """Opens the page and the folds that hold the nearest editor, and puts the cursor there."""
    prefixes = [address[:length] for length in range(len(address), 0, -1)]
    names = [name_of(candidate) for prefix in prefixes for candidate in ((*prefix, "path"), prefix)]
    names.append(f"table:{address[0]}")
    widget = next(filter(None, (tabs.findChild(QWidget, name) for name in names)), None)
    ancestor = widget
    while ancestor is not None and ancestor is not tabs:
        if isinstance(ancestor, Fold):
            ancestor.heading.setChecked(True)
        if isinstance(ancestor, QScrollArea):
            tabs.setCurrentWidget(ancestor)
            QgsApplication.processEvents()
            ancestor.ensureWidgetVisible(widget)
        ancestor = ancestor.parentWidget()
    if widget is not None:
        widget.setFocus()


def show_feature(canvas: QgsMapCanvas, document: Document, address: Address, number: int) -> None:
    """Selects, zooms to and flashes the feature with this number, from 1, in the source of the address."""
    source = address[: 2 if address[1:] and isinstance(address[1], int) else 1]
    # The layer on the map may be filtered, so the features are counted in a fresh one.
    whole_layer = open_source(document, source) if source[0] in document.tables else None
    feature = (
        nth_feature(whole_layer, number) if isinstance(whole_layer, QgsVectorLayer) and whole_layer.isValid() else None
    )
    if whole_layer is None or feature is None:
        return
    map_layer = layer_of(document, source)
    if map_layer is not None:
        map_layer.selectByIds([feature.id()])
    if feature.hasGeometry():
        canvas.zoomToFeatureIds(whole_layer, [feature.id()])
        canvas.zoomByFactor(2)
        canvas.flashGeometries([QgsGeometry(feature.geometry())], whole_layer.crs())
