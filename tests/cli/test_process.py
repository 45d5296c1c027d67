"""What only a process of its own can show: its imports, its terminal and Ctrl-C."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from cli.running import put

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


def python(*arguments, **settings):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, timeout=300, **settings
    )


@pytest.mark.parametrize("arguments", [["--help"], ["plugins"]])
def test_help_and_plugins_import_nothing_heavy(arguments):
    result = python("-X", "importtime", "-m", "vftaws_core", *arguments)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in result.stderr.splitlines()}
    assert (result.returncode, "click" in imported) == (0, True)
    assert not imported & {"numba", "scipy", "shapely", "trimesh", "matplotlib", "networkx", "pyproj"}


def test_lon_lat_needs_no_extra_and_no_unicode_terminal():
    put("s.csv", "name,lon,lat\nÅs,10,59\n北京,116,40\n")
    script = """
import sys
sys.modules.update(dict.fromkeys(["shapely", "pyproj", "pyogrio", "matplotlib", "geopandas", "trimesh"]))
from vftaws_core._cli import main, run
assert run(["build", "s.csv", "-o", "net.vftaws", "-o", "net.geojson", "-o", "net.html"]) == 0
sys.argv[1:] = ["route", "net.vftaws", "\\xc5s", "\\u5317\\u4eac"]
main()
"""
    result = python("-c", script, env=os.environ | {"PYTHONIOENCODING": "latin-1"}, encoding="latin-1")
    assert result.returncode == 0, result.stderr
    assert "Ås > \\u5317\\u4eac" in result.stdout


def test_the_first_compilation_is_announced_on_stderr():
    put("announced.py", "from vftaws_core.plugin import kernel\n\n@kernel()\ndef one():\n    return 1\n")
    script = """
import announced, vftaws_core._cli as cli
cli.plugins.plugins.callback = announced.one
cli.run(["plugins"])
"""
    assert "Note: Compiling" in python("-c", script).stderr
    assert python("-c", script).stderr == ""  # it is cached on disk


@posix_only
def test_ctrl_c_stops_compiled_code_and_leaves_no_partial_file():
    sites, old = put("s.csv", "x,y\n0,0\n"), put("links.csv", "precious")
    script = """
import hashlib, sys
from vftaws_core._cli import main
from vftaws_core._builtin.files import exports

def endless(self, spanner, path, marks):
    path.write_text("half")
    print("writing", flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)  # like a kernel, it looks at no signal

exports.Csv.write = endless
sys.argv[1:] = ["build", "s.csv", "-o", "links.csv"]
main()
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            assert process.stdout.readline() == "writing\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1].strip() == "Interrupted."
        finally:
            process.kill()
    assert (process.returncode, old.read_text()) == (130, "precious")
    assert sorted(Path().iterdir()) == [old, sites]


@posix_only
def test_progress_is_shown_on_a_terminal_only():
    import termios

    script = """
import time, vftaws_core._cli as cli
from vftaws_core._support.work import spread
naps = [(0.3,)] * 2
cli.plugins.plugins.callback = lambda: len([*spread(time.sleep, naps, label="waiting", threads=False)])
cli.run(["plugins"])
"""
    assert python("-c", script).stderr == ""
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([sys.executable, "-c", script], stderr=terminal, check=True, timeout=60)
    os.write(terminal, b"end")
    assert b"waiting" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
