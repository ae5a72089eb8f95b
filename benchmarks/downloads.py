"""The time and memory that reading a learning platform's download takes."""

import random
import shutil
import statistics
import time
import tracemalloc
import zipfile
from collections.abc import Iterator
from pathlib import Path

from arena.tournament.course.reader import read_course
from arena.tournament.league.gathering import gather_teams
from arena.tournament.storage.output_dir import OutputDir
from benchmarks.bench import Bench
from benchmarks.figure import Figure

_FILES, _FILE_BYTES = 10, 20_000  # of each student


def figures(bench: Bench) -> Iterator[Figure]:
    for students in map(bench.sized, (100, 500)):
        course = _write_course(bench.scratch, students)
        what = f"Moodle, {students} students with {_FILES} files of {_FILE_BYTES // 1000} KB"
        seconds = statistics.median(_read(course) for _ in range(bench.repeats))
        yield Figure(f"{what}: CPU time", seconds, "s")
        tracemalloc.start()
        _read(course)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield Figure(f"{what}: most memory allocated", peak, "MB")


def _write_course(folder: Path, students: int) -> Path:
    content = random.Random(0).randbytes(_FILE_BYTES)
    with zipfile.ZipFile(folder / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for student in range(students):
            start = f"Student {student}_{1000 + student}_assignsubmission_file"
            for number in range(_FILES):
                archive.writestr(f"{start}_part{number}.py", content)
    course = folder / "course.yaml"
    course.write_text("games: {robotrace: {submissions: download.zip}}", "utf-8")
    return course


def _read(course: Path) -> float:
    output = OutputDir(course.with_name("out"))
    with output.open() as db:
        start = time.process_time()
        gather_teams(read_course(course, print), output, db, output.private / "unpacked", print)
        seconds = time.process_time() - start
    shutil.rmtree(output.path)
    return seconds
