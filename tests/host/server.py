"""A real course server on loopback, and a client for it."""

import contextlib
import threading

import httpx

from arena.host.server import open_server
from tests.support import eventually


class Hosted:
    def __init__(self, server, stack):
        self.server = server
        self.site = server.site
        self.term = server.site.term
        self.url = server.address
        self._stack = stack

    def link(self, who):
        """`who` is "staff", or the name of a person or a team."""
        links = self.term.accounts.links()
        return next(link for one, link in links if who in (one.role, one.name, one.team))

    def token(self, who):
        return self.link(who).rpartition("/")[2]

    def client(self, who=None):
        """Sends the token of `who` with each request. Without `who`, it is not logged in."""
        headers = {"Authorization": f"Bearer {self.token(who)}"} if who else {}
        client = httpx.Client(
            base_url=self.url, headers=headers, timeout=60, trust_env=False, verify=False
        )  # `verify` would only load certificates, which is slow
        return self._stack.enter_context(client)

    def upload(self, who, game, content, name="bot.py"):
        """Returns the upload once it has its verdict."""
        client = self.client(who)
        answer = client.post(f"/api/games/{game}/uploads", files={"file": (name, content)})
        assert answer.status_code == 201, answer.text

        def judged():
            upload = client.get(f"/api/uploads/{answer.json()['id']}").json()
            return upload["state"] not in ("waiting", "checking") and upload

        return eventually(judged, 90)


@contextlib.contextmanager
def hosted(course_file, out, **options):
    """The options are those of `open_server`, such as `clock` and `public_url`."""
    with (
        open_server(course_file, out, print, **{"workers": 1} | options) as server,
        contextlib.ExitStack() as stack,
    ):
        thread = threading.Thread(target=server.run)
        thread.start()
        stack.callback(thread.join)
        stack.callback(server.stop)
        yield Hosted(server, stack)
