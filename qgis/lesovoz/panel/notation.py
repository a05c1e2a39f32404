"""This module turns values into text to type, and back. Text that fits nothing is kept for Check to name."""

from __future__ import annotations

import json
import re
from typing import Any, Dict

from ..language import is_russian, tr

# Words map each title that the user sees to the value that it stands for.
Words = Dict[str, Any]
FLAGS: Words = {tr("yes", "да"): True, tr("no", "нет"): False}
# This stands for the kind of a key that takes a number, or a table of names with a number each.
NUMBER_OR_TABLE = "number_or_table"
NUMERIC_KINDS = ("number", NUMBER_OR_TABLE, "value", "literal")


def number_of(text: str) -> float | None:
    """Reads a number as the user would type it, or returns `None`. A whole number comes back as an `int`.

    Spaces are ignored. A comma is the decimal point in Russian, and may only set thousands apart in English.
    """
    text = re.sub(r"\s", "", text).replace("\N{MINUS SIGN}", "-")
    if is_russian():
        text = text.replace(",", ".")
    elif re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        text = text.replace(",", "")
    if not re.fullmatch(r"[-+]?(\d{1,15}\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text):
        return None
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def scalar_text(value: object, words: Words) -> str:
    """Returns the text of a single value: its title among the words, or else the value in the user's notation."""
    for word, meant in words.items():
        if type(meant) is type(value) and meant == value:
            return word
    if isinstance(value, bool):
        return scalar_text(value, FLAGS)
    if isinstance(value, (int, float)):
        text = f"{value:,.15g}".replace(",", " " if abs(value) >= 10_000 else "")
        return text.replace(".", ",") if is_russian() else text
    return "" if value is None else str(value)


def is_rule(value: object) -> bool:
    """Tells whether the value is a field with a scale, a map or a default, which takes more than a line."""
    return isinstance(value, dict) and "field" in value and isinstance(value.get("map", {}), dict)


def text_of(value: Any, kind: str, words: Words) -> str:
    """Returns the line that shows a value of this kind of key. Semicolons part the entries of a list."""
    if is_rule(value) and kind != "literal":
        text = str(value["field"]) + (f" × {scalar_text(value['scale'], {})}" if "scale" in value else "")
        pairs = [f"{code} → {scalar_text(meant, words)}" for code, meant in dict(value.get("map", {})).items()]
        if "default" in value:
            pairs.append(f"{tr('otherwise', 'иначе')} {scalar_text(value['default'], words)}")
        return f"{text}: {'; '.join(pairs)}" if pairs else text
    if isinstance(value, (list, dict)) and kind == "literal":
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, dict):
        return "; ".join(f"{key} = {text_of(inner, 'literal', words)}" for key, inner in value.items())
    if isinstance(value, list):
        separator = {"points": "  ", "composition": " : "}.get(kind, " = ")
        rows = [entry if isinstance(entry, list) else [entry] for entry in value]
        if kind == "points":
            return "; ".join(separator.join(scalar_text(cell, {}).replace(" ", "") for cell in row) for row in rows)
        return "; ".join(separator.join(scalar_text(cell, words) for cell in row) for row in rows)
    return scalar_text(value, words)


def value_of(text: str, kind: str, words: Words) -> Any:
    """Reads a typed line as a value of this kind of key. An empty line gives `None`, which unsets the key."""
    text = text.strip()
    entries = [entry.strip() for entry in text.split(";") if entry.strip()]
    if not entries:
        return None
    if text in words:
        return words[text]
    if kind in ("fields", "texts"):
        return entries
    if kind == "join_fields":
        return [[name.strip() for name in entry.split("=", 1)] if "=" in entry else entry for entry in entries]
    if kind == "composition" and ":" in text:
        return [[name.strip() for name in entry.split(":")] for entry in entries]
    if kind == NUMBER_OR_TABLE and "=" in text:
        pairs = [entry.rpartition("=") for entry in entries]
        table = {name.strip(): number_of(amount) for name, _, amount in pairs}
        return table if len(table) == len(pairs) and "" not in table and None not in table.values() else text
    if kind == "points":
        points = [[number_of(coordinate.strip(",")) for coordinate in entry.split()] for entry in entries]
        return points if all(len(point) == 2 and None not in point for point in points) else text
    if kind == "literal" and text[0] in "[{":
        try:
            return json.loads(text)
        except ValueError:
            return text
    numbers = [number_of(entry) for entry in entries]
    if kind in NUMERIC_KINDS and None not in numbers:
        return numbers if len(numbers) > 1 else numbers[0]
    return text
