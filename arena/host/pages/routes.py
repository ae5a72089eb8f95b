"""All routes of the pages."""

from arena.host.pages import contest, gradebook, joining, people, rendering, staff, team, watching

ROUTERS = [
    module.router
    for module in (rendering, joining, team, contest, watching, staff, people, gradebook)
]
