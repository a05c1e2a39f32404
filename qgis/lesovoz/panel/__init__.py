"""The docked panel, which edits a project file and runs the program on it."""
