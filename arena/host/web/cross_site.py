"""Recognises a request that another website made a visitor's browser send.

A browser says where a request comes from, and a page cannot change those headers. So forms need no
hidden field, and the check is made before the body is read.
"""

from urllib.parse import urlsplit

from starlette.datastructures import Headers


def is_cross_site(headers: Headers, public_url: str | None) -> bool:
    if source := headers.get("sec-fetch-site"):  # sent only over HTTPS and to the same computer
        return source not in ("same-origin", "none")
    origin = headers.get("origin") or headers.get("referer")
    if origin is None:
        return False  # not a browser
    try:
        sender = urlsplit(origin.lower())
    except ValueError:
        return True
    own = {headers.get("host"), headers.get("x-forwarded-host"), urlsplit(public_url or "").netloc}
    # nginx's `$host` leaves out the port.
    return {sender.netloc, sender.hostname}.isdisjoint(name.lower() for name in own if name)
