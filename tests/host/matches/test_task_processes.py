import contextlib
import os
import sys
import time

import pytest

from arena.host.matches.task_processes import TaskError, TaskProcesses


def test_every_job_has_a_time_limit_and_a_lost_process_is_replaced():
    with contextlib.closing(TaskProcesses(1)) as processes:
        first = processes.call(60, os.getpid)
        assert processes.call(60, os.getpid) == first != os.getpid()
        with pytest.raises(TaskError, match=r"longer than 0\.05 s"):
            processes.call(0.05, time.sleep, 600)
        with pytest.raises(OSError, match="its process"):
            processes.call(60, sys.exit, 3)
        assert processes.call(60, os.getpid) != first
