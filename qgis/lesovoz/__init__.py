"""Processing algorithms that run the lesovoz program. They hold no planning logic."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithms import DesignNetwork, EvaluateNetwork
from .program import add_setting, remove_setting


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "lesovoz"

    def name(self) -> str:
        return "lesovoz"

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
    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None


def classFactory(_interface: object) -> Plugin:
    return Plugin()
