"""The plugin speaks Russian where QGIS does."""

from qgis.core import QgsApplication


def is_russian() -> bool:
    return str(QgsApplication.locale()).startswith("ru")


def tr(english: str, russian: str) -> str:
    return russian if is_russian() else english
