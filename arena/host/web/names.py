"""Shows a team's real name in place of its alias, to those who may know it."""

from arena.host.term import Term
from arena.host.web.permissions import Access, Visitor, may


class Names:
    """Matches and ratings know a team only by its public name, which is its alias if it has one."""

    def __init__(self, term: Term, visitor: Visitor) -> None:
        teams = term.people.teams(with_former=True) if term.course.has_aliases else []
        known = [one for one in teams if may(term, visitor, Access.REAL_NAME, one.id)]
        self._real = {one.public_name: one.name for one in known}
        self._public = {one.name: one.public_name for one in known}

    def shown(self, public_name: str) -> str:
        return self._real.get(public_name, public_name)

    def public(self, shown_name: str) -> str:
        return self._public.get(shown_name, shown_name)
