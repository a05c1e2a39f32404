"""The plugin speaks Russian where QGIS does."""

from qgis.core import QgsApplication


def is_russian() -> bool:
    # Only the first knows of `qgis --lang`, and only the desktop sets it.
    return str(QgsApplication.instance().translation() or QgsApplication.locale()).startswith("ru")


def tr(english: str, russian: str) -> str:
    return russian if is_russian() else english
