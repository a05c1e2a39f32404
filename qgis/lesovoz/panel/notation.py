"""Values of a project as text to type, and back. Text that fits nothing is kept, for Check to name."""

from __future__ import annotations

import json
import re
from typing import Any, Dict

from ..language import is_russian, tr

# What is shown, and the value that it stands for.
Words = Dict[str, Any]
FLAGS: Words = {tr("yes", "да"): True, tr("no", "нет"): False}
NUMERIC = ("number", "value", "literal")


def number_of(text: str) -> float | None:
    text = re.sub(r"\s", "", text).replace("\N{MINUS SIGN}", "-")
    if is_russian():
        text = text.replace(",", ".")
    elif re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        text = text.replace(",", "")
    if not re.fullmatch(r"[-+]?(\d{1,15}\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text):
        return None
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def shown(value: object, words: Words) -> str:
    for word, meant in words.items():
        if type(meant) is type(value) and meant == value:
            return word
    if isinstance(value, bool):
        return shown(value, FLAGS)
    if isinstance(value, (int, float)):
        text = f"{value:,.15g}".replace(",", " " if abs(value) >= 10_000 else "")
        return text.replace(".", ",") if is_russian() else text
    return "" if value is None else str(value)


def is_rule(value: object) -> bool:
    """Whether it is a field with a scale, a map or a default, which takes more than a line."""
    return isinstance(value, dict) and "field" in value and isinstance(value.get("map", {}), dict)


def text_of(value: Any, kind: str, words: Words) -> str:
    if is_rule(value) and kind != "literal":
        text = str(value["field"]) + (f" × {shown(value['scale'], {})}" if "scale" in value else "")
        pairs = [f"{code} → {shown(own, words)}" for code, own in dict(value.get("map", {})).items()]
        pairs += [f"{tr('otherwise', 'иначе')} {shown(value['default'], words)}"] if "default" in value else []
        return f"{text}: {'; '.join(pairs)}" if pairs else text
    if isinstance(value, (list, dict)) and kind == "literal":
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, dict):
        return "; ".join(f"{key} = {text_of(own, 'literal', words)}" for key, own in value.items())
    if isinstance(value, list):
        within = {"points": "  ", "composition": " : "}.get(kind, " = ")
        rows = [item if isinstance(item, list) else [item] for item in value]
        if kind == "points":
            return "; ".join(within.join(shown(own, {}).replace(" ", "") for own in row) for row in rows)
        return "; ".join(within.join(shown(own, words) for own in row) for row in rows)
    return shown(value, words)


def value_of(text: str, kind: str, words: Words) -> Any:
    text = text.strip()
    items = [item.strip() for item in text.split(";") if item.strip()]
    if not items:
        return None
    if text in words:
        return words[text]
    if kind in ("fields", "texts"):
        return items
    if kind == "join_fields":
        return [[name.strip() for name in item.split("=", 1)] if "=" in item else item for item in items]
    if kind == "composition" and ":" in text:
        return [[name.strip() for name in item.split(":")] for item in items]
    if kind == "points":
        points = [[number_of(own.strip(",")) for own in item.split()] for item in items]
        return points if all(len(point) == 2 and None not in point for point in points) else text
    if kind == "literal" and text[0] in "[{":
        try:
            return json.loads(text)
        except ValueError:
            return text
    numbers = [number_of(item) for item in items]
    if kind in NUMERIC and None not in numbers:
        return numbers if len(numbers) > 1 else numbers[0]
    return text
