"""Gives the teams their aliases, if the course asks for them."""

from arena.host.storage.database import Database
from arena.host.storage.folder import HostFolder
from arena.tournament.course.spec import Course
from arena.tournament.storage.aliases import aliases_for
from arena.tournament.storage.output_dir import OutputDir


def assign_aliases(course: Course, folder: HostFolder, database: Database) -> None:
    """They are drawn in the grading's folder, so that its website shows the same ones."""
    with database.write() as writer:
        names = [name for (name,) in database.read("SELECT name FROM teams")]
        drawn = aliases_for(names, OutputDir(folder.grading)) if course.has_aliases else {}
        writer.executemany(
            "UPDATE teams SET alias = :alias WHERE name = :name AND alias != :alias",
            [{"name": name, "alias": drawn.get(name, "")} for name in names],
        )
