"""The list of problems, warnings and notes, and the way from a problem to its field or feature."""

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
from .sources import layer_of, nth_feature, opened


class Messages(QListWidget):
    followed = pyqtSignal(dict)

    def __init__(self) -> None:
        super().__init__(objectName="messages", wordWrap=True, visible=False, alternatingRowColors=True)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.problems: Sequence[Values] = []
        self.itemClicked.connect(self._follow)
        self.itemActivated.connect(self._follow)

    def tell(
        self,
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
        problems: Sequence[Values] = (),
        verdict: Sequence[str] = (),
    ) -> None:
        self.clear()
        self.problems = problems
        kinds = [
            ("mIconCritical.svg", list(map(program.worded, problems))),
            ("mIconSuccess.svg", verdict),
            ("mIconWarning.svg", warnings),
            ("mIconInfo.svg", notes),
        ]
        for icon, texts in kinds:
            for text in texts:
                self.addItem(QListWidgetItem(QgsApplication.getThemeIcon(icon), text))
        self.setVisible(self.count() > 0)

    def _follow(self, item: QListWidgetItem) -> None:
        if self.row(item) < len(self.problems):
            self.followed.emit(self.problems[self.row(item)])


def address_of(problem: Values, document: Document) -> Address:
    """The program counts repeated tables from 1, leaves the number of an only one out, and may use names."""
    key = f"scenario.{problem['scenario']}.set" if "scenario" in problem else problem["key"] or problem["place"]
    name, _, rest = key.partition(".")
    if document.tables.get(name, {}).get("form") != "repeated":
        return tuple(key.split("."))
    for place, table in enumerate(document.rows(name)):
        for called in (str(place + 1), str(table.get("name"))):
            if f"{rest}.".startswith(f"{called}."):
                return (name, place, *filter(None, rest[len(called) :].split(".")))
    return (name, 0, *filter(None, rest.split(".")))


def show_field(tabs: QTabWidget, address: Address) -> None:
    """Opens the page and the folds that hold the nearest editor, and puts the cursor there."""
    starts = [address[:length] for length in range(len(address), 0, -1)]
    names = [name_of(own) for start in starts for own in ((*start, "path"), start)] + [f"table:{address[0]}"]
    widget = next(filter(None, (tabs.findChild(QWidget, name) for name in names)), None)
    outer = widget
    while outer is not None and outer is not tabs:
        if isinstance(outer, Fold):
            outer.heading.setChecked(True)
        if isinstance(outer, QScrollArea):
            tabs.setCurrentWidget(outer)
            QgsApplication.processEvents()
            outer.ensureWidgetVisible(widget)
        outer = outer.parentWidget()
    if widget is not None:
        widget.setFocus()


def show_feature(canvas: QgsMapCanvas, document: Document, address: Address, number: int) -> None:
    source = address[: 2 if address[1:] and isinstance(address[1], int) else 1]
    whole = opened(document, source) if source[0] in document.tables else None
    feature = nth_feature(whole, number) if isinstance(whole, QgsVectorLayer) and whole.isValid() else None
    if whole is None or feature is None:
        return
    shown = layer_of(document, source)
    if shown is not None:
        shown.selectByIds([feature.id()])
    if feature.hasGeometry():
        canvas.zoomToFeatureIds(whole, [feature.id()])
        canvas.zoomByFactor(2)
        canvas.flashGeometries([QgsGeometry(feature.geometry())], whole.crs())
