"""Uploads the sample bots to the example course, before `make host` starts its server."""

import io
import sys
from pathlib import Path

from arena.core.errors import InputError
from arena.core.registry import bundled_folder
from arena.host.client.packing import pack
from arena.host.term import open_term


def upload_samples(out: Path) -> None:
    """Each sample is named after a student's login. A team that has an upload gets no other."""
    configs = bundled_folder("configs")
    with open_term(configs / "hosted" / "course.yaml", out, print) as term:
        students = {one.student.login: one for one in term.people.everyone()}
        for game in term.contests:
            for sample in sorted((configs / "submissions" / game).glob("*")):
                student = students.get(sample.stem)
                if student and student.team_id and not term.uploads.of_team(game, student.team_id):
                    package = pack(sample)
                    term.uploads.add(student, game, package.name, io.BytesIO(package.data))


if __name__ == "__main__":
    try:
        upload_samples(Path(sys.argv[1]))
    except InputError as error:
        sys.exit(f"error: {error}")
