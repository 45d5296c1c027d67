"""Quotas of containers, on made-up trees of /proc and /sys."""

import functools
import math
import os
import sys

import pytest
from cli.running import answer, put, refusal

from vftaws_core import LimitError
from vftaws_core._support import limits, work
from vftaws_core._support.cgroups import cpu_quota, memory_left

GB = 10**9
V2 = "30 20 0:26 {top} /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n"
V1 = (
    "31 20 0:27 {top} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
    "32 20 0:28 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    "33 20 0:29 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
    "34 20 0:30 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
)


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")
    return root


def container(root, version, groups, own="/pod/app", top="/"):
    """`groups` gives each folder's processors, memory limit and usage, half of which is cached files."""
    v1 = f"4:memory:{own}\n3:cpu,cpuacct:{own}\n2:cpuset:/other\n0::/"
    files = {
        "proc/self/cgroup": f"0::{own}" if version == 2 else v1,
        "proc/self/mountinfo": "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
        + (V1, V2)[version - 1].format(top=top),
    }
    for group, (cpus, limit, used) in groups.items():
        quota, part = cpus and round(cpus * 50_000), used // 4
        if version == 2:
            found = {
                "cpu.max": f"{quota or 'max'} 50000",
                "memory.max": limit or "max",
                "memory.current": used,
                "memory.stat": f"anon 1\nactive_file {part}\ninactive_file {part}",
            }
            files |= {f"sys/fs/cgroup/{group}/{name}": text for name, text in found.items()}
        else:
            cpu, memory = (f"sys/fs/cgroup/{kind}/{group}" for kind in ("cpu,cpuacct", "memory"))
            files |= {
                f"{cpu}/cpu.cfs_quota_us": quota or -1,
                f"{cpu}/cpu.cfs_period_us": 50_000,
                f"{memory}/memory.limit_in_bytes": limit or 2**63 - 4096,
                f"{memory}/memory.usage_in_bytes": used,
                f"{memory}/memory.stat": f"total_active_file {part}\ntotal_inactive_file {part}",
            }
    return write(root, files)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("groups", "where", "expected"),
    [
        ({"pod": (None, None, 4 * GB), "pod/app": (1.5, 3 * GB, 2 * GB)}, {}, (1.5, 2 * GB)),
        ({"pod": (2, 5 * GB, 4 * GB), "pod/app": (None, None, 2 * GB)}, {}, (2, 3 * GB)),
        ({"pod": (2, 5 * GB, 8 * GB), "pod/app": (3, 3 * GB, 2 * GB)}, {}, (2, GB)),
        ({"pod/app": (4, 9 * GB, 0), "pod/other": (1, GB, 0)}, {}, (4, 9 * GB)),
        ({"": (0.5, GB, 0)}, {"own": "/"}, (0.5, GB)),
        ({"": (3, 2 * GB, 0), "app": (2, None, 0)}, {"top": "/pod"}, (2, 2 * GB)),
        ({"": (3, GB, 0)}, {"own": "/../outside"}, (3, GB)),
        ({"app": (2, GB, 0)}, {"own": "/a pod/app", "top": r"/a\040pod"}, (2, GB)),
    ],
    ids=["own", "parent", "both", "sibling", "namespace", "mounted part", "outside", "escaped"],
)
def test_the_tightest_quota_counts(tmp_path, version, groups, where, expected):
    root = container(tmp_path, version, groups, **where)
    assert (cpu_quota(root), memory_left(root)) == expected


def test_version_1_tells_of_a_parent_that_is_not_mounted(tmp_path):
    container(tmp_path, 1, {"": (None, None, GB)}, top="/pod/app")
    write(tmp_path, {"sys/fs/cgroup/memory/memory.stat": f"hierarchical_memory_limit {3 * GB}"})
    assert memory_left(tmp_path) == 2 * GB


def test_what_cannot_be_read_sets_no_quota(tmp_path):
    assert cpu_quota(tmp_path) == memory_left(tmp_path) == math.inf
    container(tmp_path, 2, {"pod": (None, None, GB)})
    write(tmp_path / "sys/fs/cgroup", {"cpu.max": "5 0", "memory.max": "?", "memory.stat": "odd"})
    assert cpu_quota(tmp_path) == memory_left(tmp_path) == math.inf


@pytest.mark.parametrize(("cpus", "threads"), [(0.2, 1), (2.5, 3), (None, 8), (64, 8)])
def test_threads_keep_to_the_quota(tmp_path, monkeypatch, cpus, threads):
    root = container(tmp_path, 2, {"pod": (cpus, None, 0)})
    monkeypatch.setattr(work, "_cpu_quota", functools.partial(cpu_quota, root))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.delenv("VFTAWS_THREADS", raising=False)
    assert work.thread_count() == threads
    monkeypatch.setenv("VFTAWS_THREADS", "5")
    assert work.thread_count() == 5


@pytest.mark.skipif(sys.platform != "linux", reason="control groups are Linux's")
def test_the_check_on_memory_keeps_to_the_quota(tmp_path, monkeypatch):
    root = container(tmp_path, 2, {"pod": (None, GB // 10, GB // 10)})
    monkeypatch.setattr("vftaws_core._support.cgroups.memory_left", functools.partial(memory_left, root))
    limits.require_memory(0.04 * GB, "a table", "shrink it")
    with pytest.raises(LimitError, match=r"0\.05 GB is free"):
        limits.require_memory(0.06 * GB, "a table", "shrink it")


def test_the_flag_sets_the_threads_for_one_command(tmp_path, monkeypatch):
    counts = []
    monkeypatch.setenv("VFTAWS_THREADS", "7")
    monkeypatch.setattr(
        "vftaws_core._framework.build.require_feasible", lambda *_: counts.append(work.thread_count())
    )
    sites = put(tmp_path / "sites.csv", "x,y\n0,0\n1000,0\n")
    answer("build", sites, "--method", "greedy", "--threads", 3)
    assert "--threads" in refusal("build", sites, "--threads", 0)
    assert (counts, work.thread_count()) == ([3], 7)
