"""What the module of a platform finds in a download."""

import dataclasses

from arena.tournament.downloads.listing import Parts
from arena.tournament.records import Student


@dataclasses.dataclass
class Attempt:
    """What one student or group handed in at one time."""

    name: str
    id: str
    students: tuple[Student, ...] = ()
    is_group: bool = False
    is_late: bool = False
    time: str = ""  # later attempts sort last
    folder: str = ""  # the name by which the platform takes feedback back
    items: set[str] = dataclasses.field(default_factory=set)  # with receipts and online text
    # Each file's path in the download, and the path that the student gave it.
    files: list[tuple[Parts, Parts]] = dataclasses.field(default_factory=list)

    @classmethod
    def by_student(cls, student: Student, time: str = "", folder: str = "") -> "Attempt":
        return cls(student.name, student.id, (student,), time=time, folder=folder)

    def add(self, file: Parts, own_name: Parts) -> None:
        """A file that the platform wrote, such as a receipt, has no name of its own."""
        self.items.add(file[0])
        if own_name:
            self.files.append((file, own_name))
