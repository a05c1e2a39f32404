"""This module takes what `lesovoz init` guesses about the stands into the project."""

from __future__ import annotations

from .. import program
from ..layer_files import KEYS_OF_ONE_FILE, unused_path
from .document import Document

# `lesovoz init` writes this where it could not guess.
TO_FILL_IN = "?"
# These keys of the stands, and these tables, change what may be cut. Only a new project gets them unasked.
KEYS_OF_RULES = ("age", "min_age", "section")
TABLES_OF_RULES = ("stages", "felling")


def fill_in(document: Document) -> list[str]:
    """Sets the fields of the stands, and adds what else the project lacks. Returns what was guessed."""
    stands = document.table(("stands",))
    draft = unused_path(document.scratch, "guess", ".toml")
    flags = [f"--stands={document.resolved(stands.get('path'))}", "--landings=0,0", f"--out={draft}"]
    if "layer" in stands:
        flags.append(f"--layer={stands['layer']}")
    if any(road_class.get("season") == "winter" for road_class in document.rows("class")):
        flags.append("--winter")
    notes = program.ask("init", *flags)["guesses"]
    guessed = program.ask("edit", draft)["values"]
    guessed_keys = {key: value for key, value in guessed["stands"].items() if value != TO_FILL_IN and key != "path"}
    is_new = "volume" not in stands and "volume_per_ha" not in stands
    unwanted_keys = [key for key in KEYS_OF_RULES if not is_new and key not in stands and key in guessed_keys]
    for name in unwanted_keys:
        del guessed_keys[name]
    layer_fields = document.fields(("stands",))

    def still_holds(key: str, value: object) -> bool:
        """What the user has set stays, unless it names a field that this layer does not have."""
        named = value.get("field") if isinstance(value, dict) else value
        names = [name for name in (named if isinstance(named, list) else [named]) if isinstance(name, str)]
        return key in KEYS_OF_ONE_FILE or key == "season" or all(name in layer_fields for name in names)

    kept = {key: value for key, value in stands.items() if still_holds(key, value)}
    for key in document.tables["stands"]["keys"]:
        if key["name"] in kept:
            guessed_keys.pop(key["instead_of"], None)
    # The user's keys come first in the file, and win over the guessed ones.
    document.set(("stands",), {**kept, **guessed_keys, **kept})
    added_tables = [name for name in TABLES_OF_RULES if is_new and name not in document.values]
    further_names = ["name", "terrain", *added_tables]
    if "composition" in guessed_keys:
        further_names.append("species")
    for name in further_names:
        # An empty table says nothing, unless it is a switch.
        is_switch = document.tables.get(name, {}).get("is_switch")
        if name not in document.values and (guessed.get(name) or is_switch):
            document.set((name,), guessed.get(name))
    # The draft was given only the stands, so its notes on other tables are not about this project.
    told_tables = ["stands", "species", *added_tables]
    untold_keys = [f"stands.{key}" for key in unwanted_keys]
    notes = [note for note in notes if note["key"].split(".")[0] in told_tables and note["key"] not in untold_keys]
    return [note["text"] for note in notes]
