"""These small widgets and helpers are shared by the whole panel."""

from __future__ import annotations

import contextlib
import html
from typing import Callable, Iterator

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import (
    QApplication,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTableWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..program import ProgramError


def guarded(action: Callable[[], object]) -> Callable[..., None]:
    """Wraps an action as a slot that ignores the signal's arguments, and shows a failure in a message box."""

    def slot(*_signalled: object) -> None:
        try:
            action()
        except (ProgramError, OSError) as error:
            QMessageBox.warning(QApplication.activeWindow(), "lesovoz", rich(str(error)))

    return slot


@contextlib.contextmanager
def waiting() -> Iterator[None]:
    """Shows the waiting cursor during work that holds QGIS up."""
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def rich(text: str) -> str:
    """Escapes text for tooltips and message boxes, which would take a user's text for HTML."""
    return "<p>" + html.escape(text).replace("\n", "<br>") + "</p>"


def label(text: str) -> QLabel:
    """Returns a label that wraps its text, and never reads it as HTML."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(True)
    return widget


def button(name: str, title: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """Returns a button with a title. `name` is its object name, by which it can be found."""
    widget = QPushButton(title, objectName=name, toolTip=tip and rich(tip))
    widget.clicked.connect(guarded(action))
    return widget


def tool(name: str, icon: str, tip: str, action: Callable[[], object]) -> QToolButton:
    """Returns a small button with an icon of the QGIS theme. `name` is its object name."""
    widget = QToolButton(objectName=name, toolTip=tip, accessibleName=tip, autoRaise=True)
    widget.setIcon(QgsApplication.getThemeIcon(icon))
    widget.clicked.connect(guarded(action))
    return widget


def _boxed(layout: QHBoxLayout | QVBoxLayout, widgets: tuple[QWidget | None, ...]) -> QWidget:
    box = QWidget()
    box.setLayout(layout)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return box


def row(*widgets: QWidget | None) -> QWidget:
    """Lays the widgets out side by side. A `None` among them takes up the spare room."""
    return _boxed(QHBoxLayout(), widgets)


def column(*widgets: QWidget | None) -> QWidget:
    """Lays the widgets out from the top down. A `None` among them takes up the spare room."""
    return _boxed(QVBoxLayout(), widgets)


def scrolled(*widgets: QWidget | None) -> QScrollArea:
    """Returns a column of the widgets in an area that scrolls."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(column(*widgets))
    area.widget().layout().setContentsMargins(4, 4, 4, 4)
    return area


def fit_height(table: QTableWidget) -> None:
    """Makes a table as tall as all its rows. The page scrolls up and down, so a table in it need not."""
    heading = table.horizontalHeader().sizeHint().height()
    bar = table.horizontalScrollBar().sizeHint().height()
    table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    table.setFixedHeight(heading + table.verticalHeader().length() + bar + 2 * table.frameWidth())


class Choice(QComboBox):
    """This drop-down list is never wider than its place, and scrolling past it changes nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(60)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
