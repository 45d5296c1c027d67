"""Formats that list nodes and links. Each has a pattern for its `START`, and can `parse` a `Listing`."""
