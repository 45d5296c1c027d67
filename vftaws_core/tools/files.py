"""Outputs that appear whole or not at all."""

from .._builtin.files.disk import abandon_drafts, drafting, require_writable, scratch

__all__ = ["abandon_drafts", "drafting", "require_writable", "scratch"]
