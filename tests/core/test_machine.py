import os
from pathlib import Path

import pytest

from arena.core import machine


@pytest.mark.parametrize(
    ("quota", "cores"),
    [("300000 100000", 3), ("50000 100000", 1), ("900000 100000", 8), ("max 100000", 8), (None, 8)],
)
def test_a_containers_quota_limits_the_cores(quota, cores, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(machine, "_CPU_QUOTA", Path("cpu.max"))
    if quota:
        Path("cpu.max").write_text(quota + "\n")
    assert (machine.usable_cores(), machine.max_parallel_bots()) == (cores, 2 * cores)
