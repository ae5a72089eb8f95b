"""What staff must know about the uploads before they trust the grades."""

from collections.abc import Iterator

from arena.host.matches.verdicts import UNCHECKABLE
from arena.host.term import Term


def upload_warnings(term: Term, game: str) -> Iterator[str]:
    nothing, only_late, still_open = [], [], []
    for team in term.people.teams():
        uploads = term.uploads.of_team(game, team.id)
        in_time = [one for one in uploads if not one.late]
        if not uploads:
            nothing.append(team.name)
        elif not in_time:
            only_late.append(team.name)
        if (term.deadlines.of(game, team.id) or 0) > term.clock():
            still_open.append(team.name)
        for upload in in_time:
            if upload.snapshot:  # this one counts, so older ones do not matter
                break
            if not upload.verdict or upload.problem == UNCHECKABLE:
                why = "the server could not check it" if upload.verdict else "it has no verdict yet"
                yield f"{game}: upload {upload.id} of {team.name} does not count, because {why}."
    for names, what in (
        (nothing, "handed in nothing"),
        (only_late, "handed in only after their deadline"),
        (still_open, "can still upload, so grade again after their deadline"),
    ):
        if names:
            yield f"{game}: these teams {what}: {', '.join(names)}."
