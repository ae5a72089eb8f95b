"""The system calls that a sandboxed bot may not make, as a seccomp program for bubblewrap.

The list has what Flatpak denies to its applications, and the ways around the sandbox's own limits.
"""

import errno
import functools
import platform
import tempfile

_FORBIDDEN = (
    *("add_key", "keyctl", "request_key"),  # the kernel's keyrings are shared with the user
    *("ptrace", "process_vm_readv", "process_vm_writev", "perf_event_open", "syslog"),
    *("mount", "umount", "umount2", "pivot_root", "chroot", "setns"),
    *("move_pages", "mbind", "get_mempolicy", "set_mempolicy", "migrate_pages"),
    *("uselib", "acct", "quotactl", "modify_ldt", "bpf", "userfaultfd"),
    "sched_setaffinity",  # a match stays on its own core
)
# These look as if the kernel were too old for them, so that libraries use an older call.
_MISSING = (
    "clone3",  # a filter cannot read its flags
    *("open_tree", "move_mount", "fsopen", "fsconfig", "fsmount", "fspick", "mount_setattr"),
    "io_uring_setup",  # its requests would not pass through the filter
    *("memfd_create", "memfd_secret", "shmget", "msgget"),  # they keep data outside every limit
)
# With the position of the argument that names a process. Process 1 enforces the limits.
_NOT_ON_THE_SUPERVISOR = {
    "prlimit64": 0,
    "sched_setscheduler": 0,
    "sched_setattr": 0,
    "setpriority": 1,
}
_SOCKET_FAMILIES = (0, 1, 2, 10, 16)  # unspecified, Unix, IPv4, IPv6 and netlink
_TERMINAL_INPUT = (0x5412, 0x541C)  # TIOCSTI and TIOCLINUX
_CLONE_NEWUSER = 0x10000000
_INT = 0xFFFFFFFF  # the kernel ignores the upper half of such an argument


@functools.cache
def syscall_filter() -> bytes:
    """Raises `ChildProcessError` if libseccomp is not installed."""
    try:
        import pyseccomp
    except (ImportError, RuntimeError, OSError):
        remedy = "on Debian and Ubuntu: apt install libseccomp2"
        raise ChildProcessError(f"the library libseccomp is not installed ({remedy})") from None
    rules = pyseccomp.SyscallFilter(pyseccomp.ALLOW)

    def deny(call: str, *conditions: object, code: int = errno.EPERM) -> None:
        # An older libseccomp does not know the newest calls. They need rights that no bot has.
        if pyseccomp.resolve_syscall(pyseccomp.Arch.NATIVE, call) != -1:
            rules.add_rule(pyseccomp.ERRNO(code), call, *conditions)

    def equals(position: int, value: int, mask: int = _INT) -> object:
        return pyseccomp.Arg(position, pyseccomp.MASKED_EQ, mask, value)

    for call in _FORBIDDEN:
        deny(call)
    for call in _MISSING:
        deny(call, code=errno.ENOSYS)
    for call, position in _NOT_ON_THE_SUPERVISOR.items():
        deny(call, equals(position, 1))
    for request in _TERMINAL_INPUT:
        deny("ioctl", equals(1, request))
    for family in set(range(max(_SOCKET_FAMILIES))) - set(_SOCKET_FAMILIES):
        deny("socket", pyseccomp.Arg(0, pyseccomp.EQ, family), code=errno.EAFNOSUPPORT)
    deny("socket", pyseccomp.Arg(0, pyseccomp.GT, max(_SOCKET_FAMILIES)), code=errno.EAFNOSUPPORT)
    deny("personality", pyseccomp.Arg(0, pyseccomp.NE, 0))
    deny("clone", equals(int(platform.machine() == "s390x"), _CLONE_NEWUSER, _CLONE_NEWUSER))
    # The supervisor needs this one value. The namespace that it makes has no users, and so the
    # kernel refuses the same call to the bot.
    deny("unshare", pyseccomp.Arg(0, pyseccomp.NE, _CLONE_NEWUSER))
    with tempfile.TemporaryFile() as file:
        rules.export_bpf(file)
        file.seek(0)
        return file.read()
