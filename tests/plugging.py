"""Installs made-up distributions in a temporary folder, where the real loader finds them."""

import contextlib
import importlib.metadata
import sys

from vftaws_core._framework.registry import installed


@contextlib.contextmanager
def site(folder):
    """Yields `install(package, module, source=None)`. All that it installs is gone after the block."""
    modules = []

    def install(package, module, source=None):
        if source is not None:
            (folder / f"{module}.py").write_text(source, encoding="utf-8")
        about = folder / f"{package.replace('-', '_')}-1.0.dist-info"
        about.mkdir()
        (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (about / "entry_points.txt").write_text(f"[vftaws]\n{module} = {module}\n")
        modules.append(module)
        importlib.invalidate_caches()
        importlib.metadata.MetadataPathFinder().invalidate_caches()
        installed.cache_clear()

    sys.path.insert(0, str(folder))
    try:
        yield install
    finally:
        sys.path.remove(str(folder))
        for module in modules:
            sys.modules.pop(module, None)
        installed.cache_clear()
