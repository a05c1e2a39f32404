"""This module lets the user choose a source: a layer of the map, or a file."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsIconUtils, QgsProject
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog

from ..language import tr
from ..layer_files import kept_for_another_file
from .document import Address, Described, Document, Values
from .editors import KeyBinding, name_of
from .handover import readable_layer, readable_raster, source_of, with_source
from .sources import layer_of, layers_of_kinds
from .widgets import Choice, guarded, rich, waiting

# These are the data of the entries that are no layers. The entry of a layer has its id.
NOTHING = "nothing"
AS_IT_IS = "as it is"
FROM_DISK = "from disk"


class SourceEditor(Choice, KeyBinding):
    """This editor is a drop-down list for a key that names a file. It emits `chosen` when its table gets a new one."""

    chosen = pyqtSignal()

    def __init__(self, document: Document, address: Address, key: Described, layer_kinds: list[str]) -> None:
        super().__init__()
        self.bind(document, address, key)
        self.layer_kinds = layer_kinds
        self.setObjectName(name_of(address))
        self.activated.connect(guarded(self._choose))

    def refresh(self) -> None:
        """Shows only the present choice. The other entries are added when the list drops down."""
        self.clear()
        source = self.document.table(self.address[:-1])
        path = self.document.get(self.address)
        if path is None:
            self.addItem(tr("not chosen", "не выбрано"), AS_IT_IS)
        else:
            names = [Path(str(file)).name for file in (path if isinstance(path, list) else [path])]
            name = ", ".join(names) + (f" | {source['layer']}" if "layer" in source else "")
            layer = layer_of(self.document, self.address[:-1]) if self.address[-1] == "path" else None
            self.addItem(layer.name() if layer else name, AS_IT_IS)
        self.setToolTip(rich(f"{name_of(self.address)}\n{path or ''}".strip()))

    def offer_layers(self) -> None:
        """Lists the map's layers of a fitting kind, and the entries that pick a file or remove the source."""
        self.refresh()
        for layer in layers_of_kinds(self.layer_kinds):
            self.addItem(QgsIconUtils.iconForLayer(layer), layer.name(), layer.id())
        self.addItem(tr("File…", "Файл…"), FROM_DISK)
        if self.document.get(self.address) is not None:
            self.addItem(tr("None", "Убрать"), NOTHING)

    def showPopup(self) -> None:
        self.offer_layers()
        super().showPopup()

    def _choose(self) -> None:
        choice = self.currentData()
        table = self.address[:-1]
        self.refresh()
        layer = QgsProject.instance().mapLayer(choice)
        if layer is not None:
            with waiting():
                self._take(source_of(layer, self.document, str(self.address[0])))
        elif choice == NOTHING:
            self.document.set(table if self.address[-1] == "path" else self.address, None)
        elif choice == FROM_DISK:
            self._choose_files()

    def _choose_files(self) -> None:
        start = str(self.document.file.parent) if self.document.has_saved_file() else ""
        if self.layer_kinds == ["raster"]:
            files = QFileDialog.getOpenFileNames(self, self.key["title"], start)[0]
            readable = readable_raster
        else:
            files = [QFileDialog.getOpenFileName(self, self.key["title"], start)[0]]
            readable = readable_layer
        with waiting():
            chosen = [readable(Path(file), self.document, str(self.address[0])) for file in files if file]
            paths = [self.document.written(file) for file in chosen]
            if paths:
                self._take({"path": paths if len(paths) > 1 else paths[0]})

    def _take(self, source: Values) -> None:
        """Writes a new source into the table. A key other than `path` takes only the source's file."""
        if self.address[-1] != "path":
            self.store(source["path"])
            return
        kept = kept_for_another_file(name_of(self.address[:-1]), self.document.table(self.address[:-1]))
        self.document.set(self.address[:-1], with_source(kept, source))
        self.chosen.emit()
