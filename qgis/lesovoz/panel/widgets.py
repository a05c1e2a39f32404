"""Small widgets and habits that the whole panel shares."""

from __future__ import annotations

import html
from typing import Callable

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
    """A slot that shows a failure to the user, and not as a Python error."""

    def slot(*_signalled: object) -> None:
        try:
            action()
        except (ProgramError, OSError) as error:
            QMessageBox.warning(QApplication.activeWindow(), "lesovoz", rich(str(error)))

    return slot


def rich(text: str) -> str:
    """For tooltips and message boxes, which would take a user's text for HTML."""
    return "<p>" + html.escape(text).replace("\n", "<br>") + "</p>"


def label(text: str) -> QLabel:
    own = QLabel(text)
    own.setTextFormat(Qt.TextFormat.PlainText)
    own.setWordWrap(True)
    return own


def button(name: str, title: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    own = QPushButton(title, objectName=name, toolTip=tip and rich(tip))
    own.clicked.connect(guarded(action))
    return own


def tool(name: str, icon: str, tip: str, action: Callable[[], object]) -> QToolButton:
    own = QToolButton(objectName=name, toolTip=tip, accessibleName=tip, autoRaise=True)
    own.setIcon(QgsApplication.getThemeIcon(icon))
    own.clicked.connect(guarded(action))
    return own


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
    """`None` takes up the spare room."""
    return _boxed(QHBoxLayout(), widgets)


def column(*widgets: QWidget | None) -> QWidget:
    return _boxed(QVBoxLayout(), widgets)


def scrolled(*widgets: QWidget | None) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(column(*widgets))
    area.widget().layout().setContentsMargins(4, 4, 4, 4)
    return area


def fit_height(table: QTableWidget) -> None:
    """The page scrolls up and down, so a table in it need not."""
    heading = table.horizontalHeader().sizeHint().height()
    bar = table.horizontalScrollBar().sizeHint().height()
    table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    table.setFixedHeight(heading + table.verticalHeader().length() + bar + 2 * table.frameWidth())


class Choice(QComboBox):
    """It is never wider than its place, and scrolling past it changes nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(60)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
