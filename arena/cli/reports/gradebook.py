"""What `arena gradebook` prints."""

import json
from pathlib import Path

from arena.core.text import counted, printable
from arena.tournament.gradebook.filling import Gradebook, to_check
from arena.tournament.people.roster import described
from arena.tournament.people.table import Row


def print_summary(book: Gradebook, out: Path, feedback: Path | None) -> None:
    column = book.column
    maximum = "" if column.maximum is None else f" (maximum {column.maximum:g})"
    lines = [f"Filled {counted(len(book.grades), 'grade')} into '{column.heading}'{maximum}."]
    for heading, items in to_check(book).items():
        lines += [f"\n{heading} ({len(items):,}):", *(f"  {item}" for item in items)]
    lines.append(f"\nGradebook: {out}")
    if feedback:
        lines.append(f"Feedback: {feedback}")
    print(printable("\n".join(lines)))


def print_json(book: Gradebook) -> None:
    report = {
        "column": book.column.heading,
        "maximum": book.column.maximum,
        "grades": [
            _student(one.row)
            | {
                "points": one.points,
                "matched_by": sorted({credit.by for credit in one.credits}),
                "replaced": one.replaced or None,
            }
            for one in book.grades
        ],
        "no_submission": [_student(row) for row in book.no_submission],
        "undecided": [_student(row) | {"reason": why} for row, why in book.undecided.items()],
        "unmatched": book.unmatched,
    }
    print(json.dumps(report))


def _student(row: Row) -> dict[str, object]:
    return {"row": row.number + 1, "student": described(row.student)}
