"""The docked panel edits a project file and runs the program on it."""
