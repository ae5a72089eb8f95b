"""The manual's nginx block. test_whole_term.py also takes a browser through it."""

import ssl
from pathlib import Path

import httpx

from tests.host.nginx import Nginx
from tests.host.process import host_process, links_in

MB = 2**20


def test_the_site_works_under_a_path_with_https_and_no_token_reaches_nginxs_logs():
    Path("course.yaml").write_text("roster: roster.csv\nsandbox: 'off'\ngames: {robotrace: {}}")
    Path("roster.csv").write_text("name,team\nAda,Ants\n")
    nginx = Nginx("nginx")
    trust = ssl.create_default_context(cafile=nginx.certificate)
    with (
        host_process("course.yaml", "out", "--public-url", nginx.url) as server,
        nginx.in_front_of(server.url),
        httpx.Client(verify=trust, trust_env=False, follow_redirects=True, timeout=60) as client,
    ):
        link = links_in("out")["Ada"]
        assert link.startswith(f"{nginx.url}/login/")
        token = link.rpartition("/")[2]
        assert "Log in" in client.get(link).text
        start = client.post(f"{nginx.url}/login", data={"token": token})
        assert start.status_code == 200
        assert str(start.url).startswith(f"{nginx.url}/")
        [cookie] = client.cookies.jar
        assert (cookie.path.rstrip("/"), cookie.secure) == ("/bots101", True)
        assert client.get(nginx.url).url == start.url  # without the last slash

        def upload(size):
            files = {"file": ("bot.zip", bytes(size))}
            return client.post(f"{nginx.url}/api/games/robotrace/uploads", files=files)

        assert upload(2 * MB).status_code == 201  # by default, nginx takes only 1 MB
        for _ in range(5):  # a wrong block loses the refusal only some of the time
            too_large = upload(33 * MB)
            assert too_large.status_code == 413
            assert "MB" in too_large.json()["detail"]

        server.kill()
        assert client.get(link).status_code == 502  # nginx's error log would quote this request
    assert "/bots101/api/games/robotrace/uploads" in nginx.logs()
    assert token not in nginx.logs()
