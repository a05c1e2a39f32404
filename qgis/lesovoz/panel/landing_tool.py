"""Landings that are placed by a click on the map."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint, QgsVertexMarker
from qgis.PyQt.QtGui import QColor

from .document import Document
from .sources import crs_text


class LandingTool(QgsMapToolEmitPoint):
    def __init__(self, canvas: QgsMapCanvas, document: Document) -> None:
        super().__init__(canvas)
        self.document, self.is_adding = document, False
        self.markers: list[QgsVertexMarker] = []
        self.canvasClicked.connect(self._place)
        document.changed.connect(self._mark)
        canvas.destinationCrsChanged.connect(self._mark)

    def start(self, is_adding: bool) -> None:
        self.is_adding = is_adding
        self.canvas().setMapTool(self)

    def _map_crs(self) -> QgsCoordinateReferenceSystem:
        return self.canvas().mapSettings().destinationCrs()

    def _placed(self) -> list[QgsPointXY]:
        """On the map. Points that name no system are taken to be in the map's."""
        table = self.document.table(("landings",))
        named = str(table.get("crs", self.document.values.get("crs", "")))
        named = f"EPSG:{named}" if named.isdigit() else f"PROJ:{named}" if named.startswith("+") else named
        transform = QgsCoordinateTransform(QgsCoordinateReferenceSystem(named), self._map_crs(), QgsProject.instance())
        try:
            return [transform.transform(QgsPointXY(x, y)) for x, y in table.get("points", [])]
        except (QgsCsException, TypeError, ValueError):
            return []

    def _place(self, point: QgsPointXY, _button: object) -> None:
        digits = 7 if self._map_crs().isGeographic() else 2
        points = [*(self._placed() if self.is_adding else []), point]
        premium = self.document.get(("landings", "premium"))
        table = {
            "points": [[round(own.x(), digits), round(own.y(), digits)] for own in points],
            "crs": crs_text(self._map_crs()),
            "premium": [*premium, 0] if isinstance(premium, list) and self.is_adding else premium,
        }
        self.document.set(("landings",), {key: value for key, value in table.items() if value is not None})
        self.canvas().unsetMapTool(self)

    def _mark(self) -> None:
        self.clear_markers()
        for point in self._placed():
            marker = QgsVertexMarker(self.canvas())
            marker.setCenter(point)
            marker.setIconType(QgsVertexMarker.IconType.ICON_BOX)
            marker.setColor(QColor("#b3261e"))
            marker.setPenWidth(3)
            self.markers.append(marker)

    def clear_markers(self) -> None:
        while self.markers:
            self.canvas().scene().removeItem(self.markers.pop())

    def shut_down(self) -> None:
        self.canvas().destinationCrsChanged.disconnect(self._mark)
        self.canvas().unsetMapTool(self)
        self.clear_markers()
