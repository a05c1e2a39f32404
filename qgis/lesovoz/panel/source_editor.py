"""The choice of a source: a layer of the map, or a file."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsIconUtils, QgsProject
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog

from ..language import tr
from ..layer_files import kept_for_another_file
from .document import Address, Described, Document, Values
from .editors import Bound, name_of
from .sources import layer_of, layers_that_hold, source_of
from .widgets import Choice, guarded, rich

NOTHING, AS_IT_IS, FROM_DISK = "nothing", "as it is", "from disk"


class SourceEditor(Choice, Bound):
    chosen = pyqtSignal()

    def __init__(self, document: Document, address: Address, key: Described, kinds: list[str]) -> None:
        super().__init__()
        self.bind(document, address, key)
        self.kinds = kinds
        self.setObjectName(name_of(address))
        self.activated.connect(guarded(self._choose))

    def refresh(self) -> None:
        self.clear()
        source, path = self.document.table(self.address[:-1]), self.document.get(self.address)
        if path is None:
            self.addItem(tr("not chosen", "не выбрано"), AS_IT_IS)
        else:
            names = [Path(str(own)).name for own in (path if isinstance(path, list) else [path])]
            name = ", ".join(names) + (f" | {source['layer']}" if "layer" in source else "")
            layer = layer_of(self.document, self.address[:-1]) if self.address[-1] == "path" else None
            self.addItem(layer.name() if layer else name, AS_IT_IS)
        self.setToolTip(rich(f"{name_of(self.address)}\n{path or ''}".strip()))

    def offer_layers(self) -> None:
        self.refresh()
        for layer in layers_that_hold(self.kinds):
            self.addItem(QgsIconUtils.iconForLayer(layer), layer.name(), layer.id())
        self.addItem(tr("File…", "Файл…"), FROM_DISK)
        if self.document.get(self.address) is not None:
            self.addItem(tr("None", "Убрать"), NOTHING)

    def showPopup(self) -> None:
        self.offer_layers()
        super().showPopup()

    def _choose(self) -> None:
        choice, table = self.currentData(), self.address[:-1]
        self.refresh()
        layer = QgsProject.instance().mapLayer(choice)
        if layer is not None:
            self._take(source_of(layer, self.document, str(self.address[0])))
        elif choice == NOTHING:
            self.document.set(table if self.address[-1] == "path" else self.address, None)
        elif choice == FROM_DISK:
            start = str(self.document.file.parent) if self.document.has_own_file() else ""
            if self.kinds == ["raster"]:
                files = QFileDialog.getOpenFileNames(self, self.key["title"], start)[0]
            else:
                files = [QFileDialog.getOpenFileName(self, self.key["title"], start)[0]]
            paths = [self.document.written(Path(file)) for file in files if file]
            if paths:
                self._take({"path": paths if len(paths) > 1 else paths[0]})

    def _take(self, source: Values) -> None:
        if self.address[-1] != "path":
            self.store(source["path"])
            return
        kept = kept_for_another_file(name_of(self.address[:-1]), self.document.table(self.address[:-1]))
        self.document.set(self.address[:-1], {**source, **kept, **source})
        self.chosen.emit()
