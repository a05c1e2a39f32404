"""This module lets the user place landings by a click on the map."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint, QgsVertexMarker
from qgis.PyQt.QtGui import QColor

from ..plain_files import crs_of, crs_text
from .document import Document


class LandingTool(QgsMapToolEmitPoint):
    """This map tool writes a click into `landings.points`, and marks those points on the map."""

    def __init__(self, canvas: QgsMapCanvas, document: Document) -> None:
        super().__init__(canvas)
        self.document = document
        self.is_adding = False
        self.markers: list[QgsVertexMarker] = []
        self.canvasClicked.connect(self._place)
        document.changed.connect(self._draw_markers)
        canvas.destinationCrsChanged.connect(self._draw_markers)

    def start(self, is_adding: bool) -> None:
        """Waits for a click, which adds a landing if `is_adding` and otherwise replaces them all."""
        self.is_adding = is_adding
        self.canvas().setMapTool(self)

    def _map_crs(self) -> QgsCoordinateReferenceSystem:
        return self.canvas().mapSettings().destinationCrs()

    def _placed_points(self) -> list[QgsPointXY]:
        """Returns the project's landings in the map's system. Points that name no system are taken to be in it."""
        table = self.document.table(("landings",))
        crs = crs_of(table.get("crs", self.document.values.get("crs", "")))
        transform = QgsCoordinateTransform(crs, self._map_crs(), QgsProject.instance())
        try:
            return [transform.transform(QgsPointXY(x, y)) for x, y in table.get("points", [])]
        except (QgsCsException, TypeError, ValueError):
            return []

    def _place(self, point: QgsPointXY, _button: object) -> None:
        digits = 7 if self._map_crs().isGeographic() else 2
        points = [*(self._placed_points() if self.is_adding else []), point]
        premium = self.document.get(("landings", "premium"))
        table = {
            "points": [[round(landing.x(), digits), round(landing.y(), digits)] for landing in points],
            "crs": crs_text(self._map_crs()),
            "premium": [*premium, 0] if isinstance(premium, list) and self.is_adding else premium,
        }
        self.document.set(("landings",), {key: value for key, value in table.items() if value is not None})
        self.canvas().unsetMapTool(self)

    def _draw_markers(self) -> None:
        self.clear_markers()
        for point in self._placed_points():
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
        self.canvas().destinationCrsChanged.disconnect(self._draw_markers)
        self.canvas().unsetMapTool(self)
        self.clear_markers()
