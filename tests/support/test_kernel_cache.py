"""The cache of kernels, as a third party's plugin meets it. Each run is a process of its own."""

import cProfile
import json
import os
import shutil
import subprocess
import sys

import pytest

from vftaws_core._kernels.fingerprint import fingerprint
from vftaws_core.plugin import kernel

HEADER = """
import enum, numba, numba.extending, numpy as np
from typing import NamedTuple
from vftaws_core.plugin import by_reference, kernel
"""

#: Another package, which is upgraded by turning each VERSION from 1 to 2.
LIBRARY = """
inlined = kernel(allocates=False, inline=True)
NUMBER, TABLE, NESTED = VERSION, np.array([0, VERSION]), (0, (VERSION, "text"))
RECORD = np.dtype([(name, "i8") for name in ("ab", "ba")[VERSION - 1]])
Pair = NamedTuple("Pair", [(name, int) for name in ("ab", "ba")[VERSION - 1]])
Mixed = NamedTuple("Mixed", [(name, float) for name in ("ab", "ba")[VERSION - 1]])
class Level(enum.IntEnum): TOP = VERSION

@kernel()
def leaf(): return VERSION
@kernel()
def middle(): return leaf()
@inlined
def helper(): return VERSION
@kernel()
def with_default(value=VERSION): return value
@kernel()
def countdown(steps): return VERSION if steps == 0 else countdown(steps - 1)
@kernel()
def alternate(steps): return VERSION if steps == 0 else by_turns(steps - 0.5)
@kernel()
def by_turns(steps): return VERSION if steps <= 0 else alternate(int(steps))
@numba.njit
def jitted(): return VERSION
@numba.extending.register_jitable
def jitable(): return VERSION

def stub(): ...
@numba.extending.overload(stub)
def implement_stub(): return lambda: VERSION

@numba.extending.intrinsic
def intrinsic(typing):
    return numba.int64(), lambda context, *_: context.get_constant(numba.int64, VERSION)
"""

#: The plugin, whose file never changes. Each kernel returns the library's version.
PLUGIN = """
import library.parts
from library.parts import *

def calling(callee):
    return kernel()(lambda: callee())

def returning(value):
    return kernel()(lambda: value)

@kernel()
def field_a(fields): return fields.a

@kernel()
def inner_function():
    def inner(): return leaf()
    return inner()

@kernel()
def through_alias():
    parts = library.parts
    return parts.leaf()

@kernel()
def call(): return leaf()
@kernel()
def call_of_a_call(): return middle()
@kernel()
def module_attribute(): return library.parts.leaf()
@kernel()
def module_constant(): return library.parts.NUMBER
@kernel()
def inlined_helper(): return helper()
@kernel()
def default_argument(): return with_default()
@kernel()
def recursion(): return countdown(np.int64(3))
@kernel()
def recursion_with_a_constant(): return countdown(3)
@kernel()
def mutual_recursion(): return alternate(3)
@kernel()
def number(): return NUMBER
@kernel()
def array(): return TABLE[1]
@kernel()
def nested_tuple(): return NESTED[1][0]
@kernel()
def enumeration(): return Level.TOP.value
@kernel()
def made_tuple(): return Pair(1, 2).a
@kernel()
def made_record(): return np.arange(1, 3).view(RECORD)[0].a
@kernel()
def numba_function(): return jitted()
@kernel()
def jitable_function(): return jitable()
@kernel()
def overloaded_function(): return stub()
@kernel()
def intrinsic_function(): return intrinsic()

@kernel()
def entry_of(mixed, index): return mixed[index]
@kernel()
def constant_index(): return entry_of(("text", NUMBER), 1)

@by_reference
class Inner(NamedTuple):
    values: np.ndarray
    pair: Pair
@by_reference
class Outer(NamedTuple):
    inner: Inner
    flag: bool
@kernel(allocates=False)
def look_up(inner): return inner.values[inner.pair.a]
@kernel(allocates=False)
def look_through(outer): return look_up(outer.inner) if outer.flag else 0
SAMPLE = Outer(Inner(np.arange(9)[::-1][::-1], Pair(1, 2)), True)
def referenced_tuple(): return int(look_through(SAMPLE))
def plain_caller(): return int(numba.njit(lambda outer: look_through(outer))(SAMPLE))

closed_over_kernel, closed_over_number = calling(leaf), returning(NUMBER)
def tuple_argument(): return field_a(Pair(1, 2))
def mixed_tuple_argument(): return field_a(Mixed(1, 2.0))
def record_argument(): return field_a(np.array([(1, 2)], RECORD)[0])
"""

CACHED = [
    *("call", "call_of_a_call", "inner_function", "inlined_helper", "default_argument", "recursion"),
    *("recursion_with_a_constant", "referenced_tuple", "plain_caller", "constant_index"),
    *("module_attribute", "module_constant", "closed_over_kernel", "closed_over_number"),
    *("number", "array", "nested_tuple", "enumeration", "made_tuple", "made_record"),
    *("tuple_argument", "mixed_tuple_argument", "record_argument"),
    *("numba_function", "jitable_function", "overloaded_function", "intrinsic_function"),
]


class Install:
    """The library and the plugin in a folder, with a home folder beside it."""

    def __init__(self, root):
        self.root, self.site, self.home = root, root / "site", root / "home"
        (self.site / "library").mkdir(parents=True)
        self.home.mkdir()
        (self.site / "plugin.py").write_text(HEADER + PLUGIN)
        self.set_version(1)

    def set_version(self, version, preamble=""):
        """The file keeps its size and its time, so only its content shows the change."""
        path = self.site / "library" / "parts.py"
        path.write_text(preamble + HEADER + LIBRARY.replace("VERSION", str(version)))
        os.utime(path, (1e9, 1e9))

    def python(self, *arguments, prefix=(), **variables):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        path = os.pathsep.join([str(self.site), *map(os.path.abspath, sys.path)])
        homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(self.home))
        environment = inherited | homes | {"PYTHONPATH": path} | variables
        command = [*prefix, sys.executable, "-B", *arguments]
        return subprocess.run(command, env=environment, cwd=self.root, capture_output=True, text=True)

    def run(self, expression, before="", **settings):
        """The expression's value, and the notes that the process gave."""
        script = f"import json\nfrom plugin import *\n{before}\nprint(json.dumps({expression}))"
        result = self.python("-c", script, **settings)
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout), result.stderr

    def results(self, names):
        return self.run(f"{{name: globals()[name]() for name in {names}}}")

    def cache_files(self):
        return sorted(self.root.rglob("plugin.*.kernel"))


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_an_upgrade_reaches_every_kernel_and_other_edits_compile_none(install):
    assert install.results(CACHED)[0] == dict.fromkeys(CACHED, 1)
    install.set_version(1, preamble="# A comment.\ndef unrelated(): ...\n")
    cached = [it for it in CACHED if it != "plain_caller"]  # Numba compiles that, with its callees
    assert install.results(cached) == (dict.fromkeys(cached, 1), "")
    install.set_version(2)
    assert install.results(CACHED)[0] == dict.fromkeys(CACHED, 2)


def test_a_new_version_replaces_the_files_of_the_old(install):
    install.run("call()")
    files = install.cache_files()
    install.set_version(2)
    assert (install.run("call()")[0], install.cache_files()) == (2, files)
    assert len(files) == 1  # a callee is part of its caller's file


def test_a_kernel_that_cannot_be_followed_is_not_cached_and_says_so(install):
    value, notes = install.run("through_alias()")
    assert (value, "not cached, because changes to <module 'libr" in notes) == (1, True)
    install.set_version(2)
    assert install.run("through_alias()")[0] == 2


def test_a_recursion_that_would_crash_once_loaded_is_not_cached(install):
    for _ in range(2):
        value, notes = install.run("mutual_recursion()")
        assert (value, "makes a recursive call" in notes) == (1, True)


def test_closures_cached_by_different_processes_stay_apart(install):
    for value in (3.0, 4.0):  # an integer would be part of the type, and never be asked for
        install.run(f"calling(returning({value}))()")
    assert install.run("[calling(returning(value))() for value in (3.0, 4.0)]") == ([3, 4], "")
    callers = "[kernel()(lambda: 10 * three() + four())()]"
    assert install.run(callers, before="three, four = returning(3.0), returning(4.0)")[0] == [34]


def test_a_constant_that_was_patched_for_a_while_does_not_reach_the_cache(install):
    caller = "\n@kernel()\ndef caller(): return number()\n"
    (install.site / "plugin.py").write_text(HEADER + PLUGIN + caller + caller.replace("caller", "first"))
    patch = "import plugin; plugin.NUMBER = 9; first(); plugin.NUMBER = 1"
    assert install.run("caller()", before=patch)[0] == 9  # Numba links in what it has compiled already
    assert install.run("[caller(), number()]")[0] == [1, 1]


def test_bounds_checks_are_not_skipped_for_a_cached_kernel(install):
    (install.site / "plugin.py").write_text(HEADER + "@kernel()\ndef third(row): return row[2]")
    assert install.run("third(np.arange(5)[:2])")[0] == 2
    checked = install.python("-c", "from plugin import *; third(np.arange(5)[:2])", NUMBA_BOUNDSCHECK="1")
    assert "IndexError" in checked.stderr


def test_damaged_files_are_compiled_again_and_mended(install):
    def flip_a_bit(content):
        middle = len(content) // 2
        return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]

    def cache_file(name):
        (path,) = install.root.rglob(f"plugin.{name}-*.kernel")
        return path

    damages = {
        "number": lambda content: b"",
        "array": lambda content: content[: len(content) // 2],
        "nested_tuple": flip_a_bit,
        "enumeration": lambda content: bytes(len(content)),
        "made_tuple": lambda content: cache_file("call").read_bytes(),
    }
    names = [*damages, "call"]
    install.results(names)
    for name, damage in damages.items():
        cache_file(name).write_bytes(damage(cache_file(name).read_bytes()))
    outcomes = f"[(globals()[name](), len(globals()[name].stats.cache_misses)) for name in {names}]"
    assert install.run(outcomes)[0] == [[1, 1]] * len(damages) + [[1, 0]]
    assert install.results(names) == (dict.fromkeys(names, 1), "")


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_full_disk_leaves_no_file_behind(install):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    value, notes = install.run("call()", before=limit)
    assert (value, notes.count("cannot be saved")) == (1, 1)
    assert {path.suffix for path in install.root.rglob("*") if path.is_file()} == {".py"}


def test_numba_cache_dir_is_obeyed(install):
    folder = install.root / "chosen"
    install.run("number()", NUMBA_CACHE_DIR=str(folder))
    assert [path.parent.parent for path in install.cache_files()] == [folder]
    assert install.run("number()", NUMBA_CACHE_DIR=str(folder)) == (1, "")


@pytest.fixture
def lock(install):
    """Makes folders read-only, and returns the command prefix under which that binds root too."""
    if os.name != "posix":
        pytest.skip("needs POSIX permissions")
    prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []
    if prefix and (not shutil.which("setpriv") or install.python("-c", "", prefix=prefix).returncode):
        pytest.skip("root needs setpriv to give up its right to write everywhere")

    def make_read_only(*folders):
        for folder in folders:
            subprocess.run(["chmod", "-R", "a-w", folder], check=True)
            attempt = install.python("-c", f"open({str(folder / 'new')!r}, 'w')", prefix=prefix)
            assert "PermissionError" in attempt.stderr
        return prefix

    yield make_read_only
    subprocess.run(["chmod", "-R", "u+w", install.root], check=True)


def test_a_read_only_install_uses_its_own_cache_and_then_the_home_folder(install, lock):
    install.run("[call(), number()]")
    prefix = lock(install.site)
    assert install.run("call()", prefix=prefix) == (1, "")
    subprocess.run(["chmod", "u+w", install.site / "library" / "parts.py"], check=True)
    install.set_version(2)
    assert install.run("call()", prefix=prefix)[0] == 2
    assert install.run("call()", prefix=prefix) == (2, "")
    assert len(list(install.home.rglob("*.kernel"))) == 1


def test_kernels_run_where_nothing_can_be_written(install, lock):
    prefix = lock(install.site, install.home)
    value, notes = install.run("call()", prefix=prefix)
    assert (value, notes.count("set NUMBA_CACHE_DIR"), install.cache_files()) == (1, 1, [])


def test_a_callee_can_raise_and_print(install):
    text = "@kernel()\ndef check(row):\n    print(row)\n    raise ValueError('bad', len(row))\n"
    (install.site / "plugin.py").write_text(HEADER + text + "@kernel()\ndef caller(): check(np.arange(2))")
    for _ in range(2):
        done = install.python("-c", "from plugin import *; caller()")
        assert (done.stdout, done.stderr.splitlines()[-1]) == ("[0 1]\n", "ValueError: ('bad', 2)")


#: What a later Numba might do to its private interface. Each shows at another step.
CHANGES = {
    "a module goes": "import sys; sys.modules['numba.misc.appdirs'] = None",
    "a name goes": "del numba.extending.infer_getattr",
    "compiling changes": "import numba.core.pythonapi as it; it.PythonAPI.numba_array_adaptor = None",
    "saving changes": "import numba.core.serialize as it; dumps = it.dumps; "
    "it.dumps = lambda value: dumps(value[:3] if type(value) is tuple and len(value) > 8 else value)",
}


@pytest.mark.parametrize("change", CHANGES)
def test_kernels_still_run_if_numba_changes_its_private_interface(install, change):
    script = f"import numba\n{CHANGES[change]}\nfrom plugin import *\nprint(call(), referenced_tuple())"
    done = install.python("-c", script, NUMBA_CACHE_DIR=str(install.root / "cache"))
    assert (done.stdout, done.stderr.count("its ordinary compiler and cache")) == ("1 1\n", 1), done.stderr
    assert list(install.root.rglob("plugin.call-*.nbi"))


def test_a_profiler_changes_no_fingerprint():
    double = kernel()(lambda value: 2 * value)
    before = double(1), fingerprint(double, ())
    assert (cProfile.Profile().runcall(double, 1), fingerprint(double, ())) == before
