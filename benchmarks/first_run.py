"""Times the demo with no cache, beside an earlier commit: `python benchmarks/first_run.py e903c2e`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import heading, row
from release import ROOT, checked_out, importing

SPACES = ["euclidean", "polygonal-domain", "terrain"]


def seconds(checkout, space):
    """Those of the first run and of the second, and whether both gave the same links."""
    with tempfile.TemporaryDirectory() as folder:
        taken, environment = [], importing(checkout) | {"NUMBA_CACHE_DIR": folder}
        for output in ("cold.csv", "warm.csv"):
            command = [sys.executable, "-m", "vftaws_core", "demo", "--space", space, "-o", output]
            start = time.perf_counter()
            subprocess.run(command, env=environment, cwd=folder, check=True, capture_output=True)
            taken.append(time.perf_counter() - start)
        return *taken, Path(folder, "cold.csv").read_bytes() == Path(folder, "warm.csv").read_bytes()


if __name__ == "__main__":
    heading(
        "The demo", "space", "first, then", "first, now", "ratio", "second, then", "second, now", "same links"
    )
    with checked_out(sys.argv[1]) as other:
        for space in SPACES:
            then, now = seconds(other, space), seconds(ROOT, space)
            times = (f"{it:.1f}" for it in (then[0], now[0], then[1], now[1]))
            row(space, next(times), next(times), f"{now[0] / then[0]:.2f}", *times, "yes" if now[2] else "NO")
