"""The shape of the core, where import-linter cannot see it."""

import ast
import importlib
import inspect
import re
from collections import defaultdict
from pathlib import Path

import pytest

from vftaws_core import installed

ROOT = Path(__file__).parents[2]
CORE = ROOT / "vftaws_core"
SOURCES = [file for package in (CORE, *ROOT.glob("plugins/*/vftaws_*/")) for file in package.rglob("*.py")]
SMALL_CORE = [file for part in ("_framework", "_model", "_support") for file in (CORE / part).glob("*.py")]


def nodes(files):
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            yield f"{file.name}:{getattr(node, 'lineno', 0)}", node


def test_the_framework_knows_no_space_by_name_and_none_of_their_options():
    offers = [entry.offer for entry in installed().entries if entry.role == "space"]
    options = {option.name for offer in offers for option in getattr(offer, "options", ())}
    assert "mast_height" in options
    words = {offer.name for offer in offers} - {"terrain"} | options  # a terrain is also a kind of ground
    files = [*SMALL_CORE, *(CORE / "_geo").glob("*.py")]
    assert [at for at, node in nodes(files) if isinstance(node, ast.Constant) and node.value in words] == []


def test_no_file_uses_a_private_member_that_it_does_not_define():
    strays = []
    for file in SOURCES:
        if file.name == "numba_internals.py":
            continue
        found = list(nodes([file]))
        own = {it.name for _, it in found if isinstance(it, ast.FunctionDef)}
        own |= {"_replace", "_fields", "_exit"}
        for at, it in found:
            is_private = isinstance(it, ast.Attribute) and re.match("_[a-z]", it.attr)
            if is_private and ast.unparse(it.value) not in ("self", "cls") and it.attr not in own:
                strays.append(f"{at} {it.attr}")
    assert strays == []


def test_one_file_uses_numbas_private_interface():
    def is_private(node):
        names = [node.module or ""] if isinstance(node, ast.ImportFrom) else [it.name for it in node.names]
        return any(re.match(r"(numba|llvmlite)\.", name) for name in names)

    imports = [(at, it) for at, it in nodes(SOURCES) if isinstance(it, ast.Import | ast.ImportFrom)]
    assert {at.partition(":")[0] for at, it in imports if is_private(it)} == {"numba_internals.py"}


def test_two_modules_share_a_name_only_with_a_command_or_a_public_module():
    folders = defaultdict(list)
    for file in CORE.rglob("*.py"):
        if file.stem != "__init__" and file.parent.name not in ("_cli", "tools"):
            folders[file.stem].append(file.parent.name)
    assert {name: found for name, found in folders.items() if len(found) > 1} == {}


def annotations_of(thing):
    members = [it for name, it in inspect.getmembers(thing) if name == "__call__" or not name.startswith("_")]
    for member in [thing, *members] if inspect.isclass(thing) else [thing]:
        function = member.fget if isinstance(member, property) else member
        if str(getattr(function, "__module__", "")).startswith("vftaws_core"):
            yield from map(str, getattr(function, "__annotations__", {}).values())


@pytest.mark.parametrize("name", ["vftaws_core", "vftaws_core.plugin", "vftaws_core.testing"])
def test_no_public_contract_takes_any(name):
    module = importlib.import_module(name)
    found = {it: list(annotations_of(getattr(module, it))) for it in module.__all__}
    assert any(found.values())
    loose = {it for it, texts in found.items() if any(re.search(r"\bAny\b", text) for text in texts)}
    assert loose == set()
