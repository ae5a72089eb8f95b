import contextlib

from arena.host.matches import problems
from arena.host.matches.checking import check_upload
from arena.host.matches.grading_warnings import upload_warnings
from arena.host.matches.task_processes import TaskProcesses
from arena.host.matches.verdicts import UNCHECKABLE, Verdicts
from tests.host.terms import COURSE, GAME, WORKS, started, upload
from tests.support import eventually


def test_an_upload_whose_check_always_dies_is_broken_only_if_the_machine_works(monkeypatch):
    real_call, checks, log = TaskProcesses.call, [], []

    def call(processes, seconds, function, *arguments):
        if function is check_upload:
            checks.append(function)
            raise OSError("its process was killed")
        if len(checks) <= 4:  # the whole machine fails at first
            raise OSError("there is not enough memory")
        return real_call(processes, seconds, function, *arguments)

    monkeypatch.setattr(TaskProcesses, "call", call)
    monkeypatch.setattr(problems, "_FIRST_PAUSE_SECONDS", 0)
    with started(course=f"sandbox: off\n{COURSE}") as term:
        older, newer = upload(term, verdict=WORKS), upload(term)
        verdicts = Verdicts(term, 1, problems.Problems(term.clock, log.append), lambda _: None)
        with contextlib.closing(verdicts):
            verdicts.loop.start()
            eventually(lambda: not term.uploads.without_verdict(), 60)
        assert len(checks) == 4 + 3
        assert term.uploads.get(newer.id).problem == UNCHECKABLE
        assert term.uploads.entry(GAME, older.team_id).id == older.id
        assert log[-1].endswith("its process was killed. The upload now counts as broken.")
        assert list(upload_warnings(term, GAME)) == [
            f"{GAME}: upload 2 of Ants does not count, because the server could not check it.",
            f"{GAME}: these teams handed in nothing: Bees.",
            f"{GAME}: these teams can still upload, so grade again after their deadline: "
            "Ants, Bees.",
        ]
