"""This module prints the layouts of a plan to PDF."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsFeedback, QgsLayoutExporter, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QProgressDialog, QWidget

from ..language import tr
from ..program import ProgramError


def print_sheets(plan: Path, parent: QWidget) -> list[Path]:
    """Prints the plan's sheet, and its atlas if it has one, and returns the files. Earlier prints are reused."""
    project = QgsProject()
    if not project.read(str(plan / "plan.qgs")):
        raise ProgramError(f"{plan / 'plan.qgs'}: {project.error()}")
    dialog = QProgressDialog(tr("Printing the sheets…", "Печать листов…"), tr("Cancel", "Отменить"), 0, 100, parent)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumDuration(0)
    dialog.setAutoClose(False)
    feedback = QgsFeedback()
    feedback.progressChanged.connect(lambda percent: dialog.setValue(int(percent)))
    dialog.canceled.connect(feedback.cancel)
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi = 200
    files = []
    try:
        for layout in project.layoutManager().printLayouts():
            dialog.setValue(1)
            file = plan / ("atlas.pdf" if layout.atlas().enabled() else "sheet.pdf")
            # Only a finished file gets its name, so one that exists need not be printed again.
            draft = file.with_suffix(".part.pdf")
            if not file.exists():
                if layout.atlas().enabled():
                    result, _ = QgsLayoutExporter.exportToPdf(layout.atlas(), str(draft), settings, feedback)
                else:
                    result = QgsLayoutExporter(layout).exportToPdf(str(draft), settings)
                if feedback.isCanceled():
                    break
                if result != QgsLayoutExporter.ExportResult.Success:
                    raise ProgramError(f"{file}: {tr('it could not be written.', 'не удалось записать.')}")
                draft.replace(file)
            files.append(file)
    finally:
        dialog.deleteLater()
        project.clear()
    return files
