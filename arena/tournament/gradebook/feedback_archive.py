"""Packs each student's feedback under the names by which the platform takes it back."""

import io
import re
import zipfile
from pathlib import Path

from arena.core.errors import InputError, Warn
from arena.tournament.gradebook.filling import Grade, Gradebook
from arena.tournament.people.roster import described
from arena.tournament.reports.feedback import feedback_name

_FILE = "feedback.txt"


def feedback_archive(book: Gradebook, feedback_folder: Path, warn: Warn) -> bytes:
    content, by_hand = io.BytesIO(), []
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        used = set()
        for grade in book.grades:
            name = _platform_name(grade, book.platform)
            if not name or name in used:
                by_hand.append(described(grade.row.student))
                name = f"{_safe(by_hand[-1])} row {grade.row.number + 1}.txt"
            used.add(name)
            teams = dict.fromkeys(one.work.team.name for one in grade.credits)
            texts = [_read(feedback_folder / feedback_name(team)) for team in teams]
            archive.writestr(name, b"\n\n".join(texts))
    if by_hand:
        who = "anyone" if len(by_hand) == len(book.grades) else ", ".join(by_hand)
        warn(
            f"the platform cannot take back the feedback for {who}. "
            "The archive has those files under the students' names, for you to send."
        )
    return content.getvalue()


def _platform_name(grade: Grade, platform: str) -> str:
    student = grade.row.student
    if platform == "moodle":
        # Moodle reads only a participant's id here, never a group's, and splits at underscores.
        return f"{_safe(student.name) or 'Participant'}_{student.id}_assignsubmission_file_/{_FILE}"
    for credit in grade.credits:
        origin = credit.work.origin
        if not credit.is_author or origin.is_group:
            continue
        if origin.platform == "canvas":  # it needs the ids of the user and of one of their files
            if ids := re.match(r".*?_\d+_\d+_", Path(origin.source).name):
                return f"{ids[0]}{_FILE}"
        elif origin.platform in ("moodle", "brightspace", "ilias") and origin.folder:
            return f"{origin.folder}/{_FILE}"
    return ""


def _safe(name: str) -> str:
    return " ".join(re.sub(r"[^\w@.()'-]|_", " ", name).split()).lstrip(".")


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        problem = "is missing. Run the same `arena tournament` command again."
        raise InputError(problem, path) from None
