"""Helpers for plugins, with a module for each subject. The plugins in the box use no others."""

__all__ = ["arrays", "files", "geo", "measure", "spaces", "stages", "text", "work"]
