"""The limits of one bot in the sandbox."""

import dataclasses


@dataclasses.dataclass(frozen=True)
class SandboxLimits:
    memory_mb: int = 1024  # of all its processes together
    processes: int = 256  # threads count too, and Java starts dozens
    file_mb: int = 64  # of each file that it writes
    disk_mb: int = 256  # of all that it writes

    @property
    def for_build(self) -> "SandboxLimits":
        return dataclasses.replace(self, disk_mb=4 * self.disk_mb)
