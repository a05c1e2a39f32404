"""This plugin adds a panel and Processing algorithms that run the lesovoz program. It holds no planning logic."""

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
    """The provider lists the algorithms in the Processing toolbox, and adds the setting of the program's path."""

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
    """QGIS loads and unloads this object. Its `interface` is `None` where QGIS runs without a window."""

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
        """Shows the panel. It is built on first use, because that needs the program to describe its keys."""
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
    """QGIS calls this function, by this name, to create the plugin."""
    return Plugin(interface)
