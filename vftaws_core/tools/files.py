"""Files of links, and outputs that appear whole or not at all."""

from .._builtin.files.backup_tables import check_backup_tables
from .._builtin.files.disk import abandon_drafts, drafting, require_writable, scratch
from .._builtin.files.link_columns import NoSuchColumnError
from .._builtin.files.link_files import LinkFile, read_link_file
from .._builtin.files.tables.table import NoPositionsError
from .._builtin.graphs.reading import has_links

__all__ = [
    "LinkFile",
    "NoPositionsError",
    "NoSuchColumnError",
    "abandon_drafts",
    "check_backup_tables",
    "drafting",
    "has_links",
    "read_link_file",
    "require_writable",
    "scratch",
]
