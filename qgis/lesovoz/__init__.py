"""A panel and Processing algorithms that run the lesovoz program. They hold no planning logic."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .algorithms import DesignNetwork, EvaluateNetwork
from .language import tr
from .panel.dock import Panel
from .program import ProgramError, add_setting, remove_setting

ICON = str(Path(__file__).with_name("icon.svg"))


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "lesovoz"

    def name(self) -> str:
        return "lesovoz"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def load(self) -> bool:
        add_setting(self.name())
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        remove_setting()

    def loadAlgorithms(self) -> None:
        self.addAlgorithm(DesignNetwork())
        self.addAlgorithm(EvaluateNetwork())


class Plugin:
    def __init__(self, interface: QgisInterface | None) -> None:
        self.interface = interface
        self.provider: Provider | None = None
        self.action: QAction | None = None
        self.panel: Panel | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        if self.interface is not None:
            title = tr("lesovoz: logging roads", "lesovoz: лесовозные дороги")
            self.action = QAction(QIcon(ICON), title, self.interface.mainWindow())
            self.action.triggered.connect(self.show_panel)
            self.interface.addToolBarIcon(self.action)
            self.interface.pluginMenu().addAction(self.action)

    def show_panel(self) -> None:
        assert self.interface is not None
        if self.panel is None:
            try:
                self.panel = Panel(self.interface)
            except ProgramError as error:
                self.interface.messageBar().pushCritical("lesovoz", str(error))
                return
            self.interface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel, [], True)
        self.panel.setUserVisible(True)

    def unload(self) -> None:
        if self.interface is not None and self.action is not None:
            self.interface.removeToolBarIcon(self.action)
            self.interface.pluginMenu().removeAction(self.action)
            if self.panel is not None:
                self.panel.shut_down()
                self.interface.removeDockWidget(self.panel)
                self.panel.deleteLater()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
        self.provider = self.action = self.panel = None


def classFactory(interface: QgisInterface | None) -> Plugin:
    return Plugin(interface)
