"""The text view of a game that has no drawing."""

from collections.abc import Sequence

import msgspec
import yaml

from arena.core.drawing.artist import Artist, Panel, Scene
from arena.core.runner import Step


class TextArtist(Artist):
    """Shows frames and events as YAML. A frame's `scores`, by seat, fill the scoreboard."""

    pace = 2

    def still(self) -> Scene:
        return self._scene("", {"state": self.frame})

    def action(self, step: Step) -> Sequence[Scene]:
        if not step.events:
            return ()
        return [self._scene("What happens", {"state": self.frame, "events": step.events})]

    def _scene(self, caption: str, parts: object) -> Scene:
        values = msgspec.json.decode(msgspec.json.encode(parts))
        scores = values["state"].get("scores") if isinstance(values["state"], dict) else None
        try:
            panels = [Panel(score) for score in msgspec.convert(scores, list[int])]
        except msgspec.ValidationError:
            panels = []
        if len(panels) != len(self.names):
            panels = [Panel(None)] * len(self.names)
        text = yaml.safe_dump(values, default_flow_style=None, sort_keys=False, allow_unicode=True)
        return Scene(caption, (), (), tuple(panels), text=text)
