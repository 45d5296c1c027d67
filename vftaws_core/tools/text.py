"""Sites by name, and words for messages."""

from .._model.integer_names import note_integer_names
from .._model.names import Directory, Named, SiteKey, counted, labels_of, printable, tidy
from .._model.promise import stretch_text

__all__ = [
    "Directory",
    "Named",
    "SiteKey",
    "counted",
    "labels_of",
    "note_integer_names",
    "printable",
    "stretch_text",
    "tidy",
]
