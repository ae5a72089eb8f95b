"""Small downloads of each learning platform. All names are invented.

`save(moodle(), Path("download.zip"))` makes an archive, and a path without `.zip` makes a folder.
Nora's bot imports a helper, Omar is late where the platform marks that, and Pia's bot is broken.
"""

import zipfile
from typing import NamedTuple


class Person(NamedTuple):
    first: str
    last: str
    login: str
    id: int
    files: dict[str, str]
    is_late: bool = False

    @property
    def name(self):
        return f"{self.first} {self.last}"

    @property
    def email(self):
        return f"{self.login}@example.edu"


def bot(first_line):
    """A Robot Race bot that stands still. Its first line sets it apart from the others."""
    return (
        f"{first_line}\nfrom player_base import Player\n\n\nclass Still(Player):\n"
        "    def reset(self, player_id, max_players, width, height):\n        pass\n\n"
        "    def round_begin(self, r):\n        pass\n\n"
        "    def move(self, status):\n        return []\n\n\nplayers = [Still()]\n"
    )


NORA = Person("Nora", "Quill", "nquill", 4711, {"bot.py": bot("import helper"), "helper.py": "#\n"})
OMAR = Person("Omar", "Reyes", "oreyes", 4712, {"omar.py": bot("# Omar")}, is_late=True)
PIA = Person("Pia", "Sato", "psato", 4713, {"bot.py": bot("import not_handed_in")})
CLASS = (NORA, OMAR, PIA)


def _each_file(people, path):
    return {path(one, name): text for one in people for name, text in one.files.items()}


def moodle(people=CLASS):
    return _each_file(people, lambda p, name: f"{p.name}_{p.id}_assignsubmission_file/{name}")


def moodle_without_folders(people=CLASS):
    return _each_file(people, lambda p, name: f"{p.name}_{p.id}_assignsubmission_file_{name}")


def canvas(people=CLASS):
    def path(p, name):
        late, file_id = "LATE_" * p.is_late, 567890 + list(p.files).index(name)
        return f"{p.last.lower()}{p.first.lower()}_{late}{p.id}_{file_id}_{name}"

    return _each_file(people, path)


def blackboard(people=CLASS, time="2019-01-31-02-51-33"):
    def start(p):
        return f"Robot Race_{p.login}_attempt_{time}"

    receipts = {
        f"{start(p)}.txt": f"Name: {p.name} ({p.login})\nAssignment: Robot Race\n" for p in people
    }
    return receipts | _each_file(people, lambda p, name: f"{start(p)}_{name}")


def brightspace(people=CLASS, time="Oct 10, 2025 1022 AM"):
    files = _each_file(people, lambda p, name: f"{p.id}-640693 - {p.name} - {time}/{name}")
    return files | {"index.html": "<html></html>"}


def ilias(people=CLASS):
    def path(p, name):
        late = "Verspaetete Abgabe - " * p.is_late
        return f"Robot Race/Abgaben/{p.last}_{p.first}_{p.login}_{p.id}/{late}{name}"

    return _each_file(people, path)


def github(people=CLASS):
    top = "robot-race-submissions/robot-race"
    heads = {f"{top}-{p.login}/.git/HEAD": "ref: refs/heads/main\n" for p in people}
    return heads | _each_file(people, lambda p, name: f"{top}-{p.login}/{name}")


def gradescope(people=CLASS):
    top = "assignment_640693_export"
    metadata = "".join(
        f"submission_{120000 + p.id}:\n  :submitters:\n  - :name: {p.name}\n    :sid: '{p.id}'\n"
        f"    :email: {p.email}\n  :created_at: 2025-10-10 10:22:00.000000000 Z\n"
        for p in people
    )
    files = _each_file(people, lambda p, name: f"{top}/submission_{120000 + p.id}/{name}")
    return files | {f"{top}/submission_metadata.yml": f"---\n{metadata}"}


BUILDERS = {
    one.__name__: one
    for one in (moodle, canvas, blackboard, brightspace, ilias, github, gradescope)
}


def save(files, path):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return path
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path
