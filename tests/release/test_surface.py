"""The public names, and who may import what."""

import ast
import importlib
import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CORE = ROOT / "vftaws_core"
PLUGINS = sorted(ROOT.glob("plugins/*/vftaws_*/"))
EXAMPLES = sorted(ROOT.glob("examples/*/vftaws_*/"))


def public_modules(package):
    """The name and the file of each module that has no underscore at the start of any part."""
    for file in sorted(package.rglob("*.py")):
        parts = [
            part for part in file.relative_to(package.parent).with_suffix("").parts if part != "__init__"
        ]
        if not any(part.startswith("_") for part in parts):
            yield ".".join(parts), file


def exported(file):
    for node in ast.parse(file.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
            return ast.literal_eval(node.value)
    return []


def imports(folder):
    """(module, name) for each absolute import of a vftaws package; the name of a whole module is None."""
    found = set()
    for file in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {(alias.name, None) for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found |= {(node.module, alias.name) for alias in node.names}
    return {(module, name) for module, name in found if module.startswith("vftaws_")}


PUBLIC = {name: exported(file) for it in (CORE, *PLUGINS, *EXAMPLES) for name, file in public_modules(it)}
OURS = [name for package in (CORE, *PLUGINS) for name, _ in public_modules(package)]


def test_every_public_module_lists_its_names():
    assert {"vftaws_core.testing", "vftaws_terrain", "vftaws_road_network"} <= PUBLIC.keys()
    assert [module for module, names in PUBLIC.items() if not names] == []


@pytest.mark.parametrize("name", OURS)
def test_a_module_shows_only_what_it_lists(name):
    module = importlib.import_module(name)
    listed = {key for key in PUBLIC[name] if f"{name}.{key}" not in PUBLIC}
    assert [key for key in listed if not hasattr(module, key)] == []
    assert {
        key for key in vars(module) if not key.startswith("_") and f"{name}.{key}" not in PUBLIC
    } == listed


@pytest.mark.parametrize("module", OURS)
def test_the_reference_has_every_public_name(module):
    page = (ROOT / "docs" / ("tools.md" if ".tools" in module else "python.md")).read_text(encoding="utf-8")
    assert [name for name in [module, *PUBLIC[module]] if not re.search(rf"`@?{name}\b", page)] == []


@pytest.mark.parametrize("name", ["vftaws_core", "vftaws_core.plugin"])
def test_a_name_that_is_imported_on_first_use_is_the_one_that_type_checkers_see(name):
    module = importlib.import_module(name)
    (block,) = [
        it for it in ast.parse(Path(module.__file__).read_text("utf-8")).body if isinstance(it, ast.If)
    ]
    homes = {alias.name: f"vftaws_core.{node.module}" for node in block.body for alias in node.names}
    assert sorted(homes) == sorted(module.__all__) == dir(module)
    assert [it for it, home in homes.items() if getattr(module, it) is not vars(sys.modules[home])[it]] == []


def test_the_core_imports_no_plugin():
    assert [module for module, _ in imports(CORE) if module.split(".")[0] != CORE.name] == []


@pytest.mark.parametrize(
    "package", [*PLUGINS, *EXAMPLES, CORE / "_builtin", CORE / "_cli"], ids=lambda it: it.name
)
def test_a_plugin_imports_only_public_names(package):
    foreign = [(module, name) for module, name in imports(package) if module.split(".")[0] != package.name]
    assert foreign
    assert [it for it in foreign if it[0] not in PUBLIC or it[1] not in [None, *PUBLIC[it[0]]]] == []
