"""Files of links, and outputs that appear whole or not at all."""

from .._builtin.files.disk import abandon_drafts, drafting, require_writable, scratch
from .._builtin.files.link_columns import NoSuchColumnError
from .._builtin.files.link_files import LinkFile, read_link_file
from .._builtin.files.tables.table import NoPositionsError

__all__ = [
    "LinkFile",
    "NoPositionsError",
    "NoSuchColumnError",
    "abandon_drafts",
    "drafting",
    "read_link_file",
    "require_writable",
    "scratch",
]
