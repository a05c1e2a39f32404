"""Checks of lesovoz from outside: a lease generator, an independent audit, known answers and the bench."""

from pathlib import Path

CHECKS = Path(__file__).resolve().parent
REPOSITORY = CHECKS.parent
