"""The plugin speaks Russian where QGIS does."""

from qgis.core import QgsApplication


def is_russian() -> bool:
    # Only `translation` knows of `qgis --lang`, but it is set only in the desktop application.
    return str(QgsApplication.instance().translation() or QgsApplication.locale()).startswith("ru")


def tr(english: str, russian: str) -> str:
    """Returns the one of the two texts that is in the language of QGIS."""
    return russian if is_russian() else english
