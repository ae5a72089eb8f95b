"""The pages of a game that the whole class sees: matches, the ladder and the settings."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from arena.host.pages.local_play import run_command, shown_maps, shown_settings
from arena.host.pages.rendering import render
from arena.host.web.errors import not_found, read_id
from arena.host.web.headers import attachment
from arena.host.web.site import LoggedIn, Site, TheSite, contest_named
from arena.tournament.records import Rating
from arena.tournament.reports.summary import Axis

router = APIRouter(prefix="/games/{game}")
_MATCHES_ON_A_PAGE = 25


class ShownLadder:
    def __init__(self, site: Site, game: str) -> None:
        standings = site.matches.standings(game)
        self.game = game
        self.ratings: list[Rating] = [one for one in standings if one.matches]
        self.unrated = [one.name for one in standings if not one.matches]
        self.close_to_next = {one.name for one in self.ratings if one.close_to_next}
        self.references = site.matches.references(game)
        self.matches = site.matches.rated_matches(game)
        self.axis = Axis(self.ratings)


@router.get("/ladder")
def ladder(request: Request, site: TheSite, _: LoggedIn, game: str) -> Response:
    contest_named(site, game)
    return render(request, "ladder.html", game=game, ladder=ShownLadder(site, game))


@router.get("/matches")
def matches(
    request: Request,
    site: TheSite,
    visitor: LoggedIn,
    game: str,
    team: str | None = None,
    show: Literal["losses", "all"] | None = None,
    before: int | None = None,
) -> Response:
    """A team first sees its own losses and faults, if it has any."""
    contest_named(site, game)
    own = None if visitor.team_id is None else site.term.people.team(visitor.team_id)
    name = own.public_name if own and team is None else team or None
    if show is None:
        is_own = own is not None and name == own.public_name
        losses = site.matches.page(game, name, went_wrong=True, limit=1) if is_own else None
        show = "losses" if losses and losses.matches else "all"
    page = site.matches.page(
        game, name, went_wrong=show == "losses", before=before, limit=_MATCHES_ON_A_PAGE
    )
    if page is None:
        raise not_found()
    return render(
        request,
        "matches.html",
        game=game,
        name=name,
        show=show,
        before=before,
        older=page.next,
        matches=page.matches,
    )


@router.get("/settings")
def settings(request: Request, site: TheSite, _: LoggedIn, game: str) -> Response:
    contest = contest_named(site, game)
    has_sandbox = site.term.course.sandbox != "off"
    return render(
        request,
        "settings.html",
        game=game,
        contest=contest,
        command=run_command(contest),
        maps=shown_maps(contest),
        settings=shown_settings(contest),
        sandbox=contest.limits if has_sandbox else None,
    )


@router.get("/maps/{number}")
def map_file(site: TheSite, _: LoggedIn, game: str, number: str) -> Response:
    maps = dict(enumerate(shown_maps(contest_named(site, game)), 1))
    if not (found := maps.get(read_id(number))) or not found.text:
        raise not_found()
    return Response(found.text, 200, attachment(found.argument), "text/plain")
