"""Sites by name, and words for messages."""

from .._model.demand_results import failures_in_words
from .._model.integer_names import note_integer_names, own_indices
from .._model.names import Directory, Named, SiteKey, counted, labels_of, printable, tidy
from .._model.prices import price_text
from .._model.promise import stretch_text
from .._model.site_groups import Groups, risk_key, risk_names

__all__ = [
    "Directory",
    "Groups",
    "Named",
    "SiteKey",
    "counted",
    "failures_in_words",
    "labels_of",
    "note_integer_names",
    "own_indices",
    "price_text",
    "printable",
    "risk_key",
    "risk_names",
    "stretch_text",
    "tidy",
]
