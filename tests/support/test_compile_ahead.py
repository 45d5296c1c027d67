"""`vftaws compile`, and the note on compiling."""

import json
import os
import subprocess
import sys

import pytest
from plugging import site

from vftaws_core import compile_kernels

#: Prints the kernels that Python code names, and that the warm-ups have not loaded.
LEFT_OUT = """
import ast, importlib, inspect, json, pkgutil
import vftaws_core, vftaws_euclidean, vftaws_simple_polygon, vftaws_terrain
from numba.extending import is_jitted

vftaws_core.compile_kernels()
called = {}
for package in (vftaws_core, vftaws_euclidean, vftaws_simple_polygon, vftaws_terrain):
    for found in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if found.name.endswith("__main__") or ".testing" in found.name:
            continue
        module = importlib.import_module(found.name)
        for part in ast.parse(inspect.getsource(module)).body:
            if not is_jitted(vars(module).get(getattr(part, "name", ""))):
                names = (it.id for it in ast.walk(part) if isinstance(it, ast.Name))
                called |= {it: vars(module)[it] for it in names if is_jitted(vars(module).get(it))}
print(json.dumps([len(called), sorted(name for name, it in called.items() if not it.signatures)]))
"""

PLUGIN = """
from vftaws_core.plugin import Offer, hookimpl, kernel

@kernel()
def one(): return 1

@kernel()
def two(): return one() + one()

@hookimpl
def vftaws_warm_up():
    return [Offer("sums", two)]
"""


def python(script, folder, **streams):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), *map(os.path.abspath, sys.path)])}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-c", script], cwd=folder, env=environment, text=True, **streams)


def test_the_warm_ups_leave_no_kernel_for_later(tmp_path):
    done = python(LEFT_OUT, tmp_path)
    assert done.returncode == 0, done.stderr
    called, left_out = json.loads(done.stdout)
    assert (called > 40, left_out) == (True, [])


def test_a_third_partys_kernels_are_compiled_once(tmp_path, monkeypatch):
    with site(tmp_path) as install:
        install("vftaws-sums", "vftaws_sums", PLUGIN)
        registry = sys.modules[compile_kernels.__module__].installed()
        ours = [it for it in registry.entries if it.package == "vftaws-sums"]
        monkeypatch.setattr("vftaws_core._framework.ahead.installed", lambda: type(registry)(ours, {}))
        assert [compile_kernels(), compile_kernels()] == [{"sums": 2}, {"sums": 0}]


def test_the_note_appears_once_though_workers_compile_too(tmp_path):
    (tmp_path / "sums.py").write_text(PLUGIN + "def call_one(): return one()")
    script = """
import concurrent.futures, multiprocessing, sums
sums.two()
with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
    assert pool.submit(sums.call_one).result() == 1
"""
    assert [python(script, tmp_path).stderr.count("Compiling") for _ in range(2)] == [1, 0]


def test_a_terminal_sees_the_functions_counted(tmp_path):
    pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")
    (tmp_path / "sums.py").write_text(PLUGIN)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    assert python("import sums; sums.two(); sums.one()", tmp_path, stderr=terminal).returncode == 0
    assert "compiling: 2 functions so far" in os.read(screen, 10_000).decode()
    os.close(screen)
    os.close(terminal)
