"""Where the sandbox does not work, the message has the cause and the remedy."""

import sys

import pytest

from arena.transports.workspace import sandbox_probe
from tests.transports.matches import script

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the sandbox needs Linux")


def reason_with(bwrap, tmp_path, monkeypatch):
    script(tmp_path / "tools" / "bwrap", bwrap)
    monkeypatch.setenv("PATH", str(tmp_path / "tools"))
    return sandbox_probe.why_unavailable.__wrapped__()


def test_an_old_bubblewrap_is_named(tmp_path, monkeypatch):
    reason = reason_with("echo bubblewrap 0.4.1", tmp_path, monkeypatch)
    assert reason == "bubblewrap 0.4.1 is too old. Install version 0.5 or later"


@pytest.mark.parametrize(
    ("said", "file", "value", "remedy"),
    [
        (
            "setting up uid map: Permission denied",
            "proc/sys/kernel/apparmor_restrict_unprivileged_userns",
            "1",
            "AppArmor rule",
        ),
        (
            "loopback: Failed RTM_NEWADDR: Operation not permitted",
            "proc/sys/kernel/apparmor_restrict_unprivileged_userns",
            "1",
            "sysctl kernel.apparmor_restrict_unprivileged_userns=0",
        ),
        ("No permissions to create new namespace", ".dockerenv", "", "seccomp=unconfined"),
        ("Creating new namespace failed", "proc/sys/user/max_user_namespaces", "0", "switched off"),
        ("Creating new namespace failed", "proc/sys/user/max_user_namespaces", "5", "usual causes"),
        ("Out of memory", ".dockerenv", "", "usual causes"),
    ],
)
def test_a_refused_namespace_is_explained(tmp_path, monkeypatch, said, file, value, remedy):
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text(f"{value}\n")
    monkeypatch.setattr(sandbox_probe, "_ROOT", tmp_path)
    reason = reason_with(f"echo 'bwrap: {said}' >&2; exit 1", tmp_path, monkeypatch)
    assert said in reason
    assert remedy in reason
