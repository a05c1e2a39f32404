"""What `lesovoz init` guesses of the stands, taken into the project."""

from __future__ import annotations

from .. import program
from ..layer_files import OF_ONE_FILE, unused
from .document import Document

TO_FILL_IN = "?"


def fill_in(document: Document) -> list[str]:
    """Sets the fields of the stands, and adds what else the project lacks. Returns what was guessed."""
    stands, draft = document.table(("stands",)), unused(document.scratch, "guess", ".toml")
    flags = [f"--stands={document.resolved(stands.get('path'))}", "--landings=0,0", f"--out={draft}"]
    flags += [f"--layer={stands['layer']}"] if "layer" in stands else []
    flags += ["--winter"] if any(own.get("season") == "winter" for own in document.rows("class")) else []
    told = str(program.ask("init", *flags)["text"]).split("\n\n")[0].splitlines()
    guessed = program.ask("edit", draft)["values"]
    fields = {key: value for key, value in guessed["stands"].items() if value != TO_FILL_IN and key != "path"}
    own_fields = document.fields(("stands",))

    def holds(key: str, value: object) -> bool:
        """What the user has set stays, unless it names a field that this layer does not have."""
        named = value.get("field") if isinstance(value, dict) else value
        names = [own for own in (named if isinstance(named, list) else [named]) if isinstance(own, str)]
        return key in OF_ONE_FILE or key == "season" or all(name in own_fields for name in names)

    kept = {key: value for key, value in stands.items() if holds(key, value)}
    for key in document.tables["stands"]["keys"]:
        if key["name"] in kept:
            fields.pop(key["instead_of"], None)
    document.set(("stands",), {**kept, **fields, **kept})
    for name in ("name", "terrain", *(["species"] if "composition" in fields else [])):
        if name not in document.values:
            document.set((name,), guessed.get(name))
    # The last line says that the draft has no DEM.
    return told[:-1]
