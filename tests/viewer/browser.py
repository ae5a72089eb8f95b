"""Operates the viewer's page in a browser, as a user would."""

import base64
import io

from PIL import Image


class ViewerTab:
    def __init__(self, page, address, link):
        self.page = page
        self.errors = []
        page.on(
            "console", lambda message: message.type == "error" and self.errors.append(message.text)
        )
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda sent: sent.url != address and self.errors.append(sent.url))
        page.goto(f"{address}#{link}")
        self.wait_until_drawn()

    def wait_until_drawn(self):
        # Polled on each frame; wait_for_selector backs off, and is several times as slow.
        done = "body[aria-busy=false], #notice:not([hidden])"
        self.page.wait_for_function("done => !!document.querySelector(done)", arg=done)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait_until_drawn()

    def choose(self, view):
        self.page.get_by_label("View").select_option(index=view)
        self.wait_until_drawn()

    def click_timeline(self, across, down):
        box = self.page.locator("#timeline").bounding_box()
        self.page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
        self.wait_until_drawn()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    @property
    def round(self):
        return int(self.page.text_content("#round").replace(",", ""))

    @property
    def position(self):
        return int(self.page.input_value("#slider"))

    def picture(self, canvas="#board"):
        address = self.page.eval_on_selector(canvas, "canvas => canvas.toDataURL()")
        return Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))).convert("RGB")


def area(picture, colour):
    """The share of a picture that has exactly this colour."""
    wanted = tuple(bytes.fromhex(colour[1:]))
    pixels = picture.width * picture.height
    return sum(count for count, found in picture.getcolors(pixels) if found == wanted) / pixels
