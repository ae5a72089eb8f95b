"""What the robot has seen of the map, what it infers about the rest, and distances over both."""

from collections.abc import Iterable

import numpy as np
from game_utils import Direction, Status, TileStatus

FAR = 255  # the distance of what cannot be reached
_MIRRORS = (np.s_[::-1, :], np.s_[:, ::-1], np.s_[::-1, ::-1])
_PROOF_OF_SYMMETRY = 24  # walls that must match their mirror images


class Atlas:
    """A field is one number, an index into flat arrays. A rim of walls saves all bounds checks."""

    def __init__(self, width: int, height: int) -> None:
        self.stride = width + 2
        self.size = self.stride * (height + 2)
        self.y, self.x = np.divmod(np.arange(self.size, dtype=np.int32), self.stride)
        self.directions = {d.as_xy()[0] + d.as_xy()[1] * self.stride: d for d in Direction}
        self.known = np.ones(self.size, bool)
        self._inside(self.known)[:] = False
        self.open = np.zeros(self.size, bool)  # seen to be
        self.plausible = ~self.known  # seen to be open, or unseen and not inferred to be a wall
        self.detour = 1.2  # steps that it takes to get one field farther on this kind of map

    def field(self, x: int, y: int) -> int:
        return (y + 1) * self.stride + x + 1

    def xy(self, field: int) -> tuple[int, int]:
        return field % self.stride - 1, field // self.stride - 1

    def beeline(self, field: int) -> np.ndarray:
        return np.maximum(abs(self.x - self.x[field]), abs(self.y - self.y[field]))

    def look(self, status: Status) -> list[int]:
        """Take in what is in sight, and return the mines there."""
        board, reach = status.map, status.params.visibility
        columns = range(max(0, status.x - reach), min(board.width, status.x + reach + 1))
        wall, mine = TileStatus.Wall, TileStatus.Mine
        known_before = self.known.sum()
        mines = []
        for y in range(max(0, status.y - reach), min(board.height, status.y + reach + 1)):
            row = [board[x, y].status for x in columns]
            start = self.field(columns[0], y)
            self.known[start : start + len(row)] = True
            self.open[start : start + len(row)] = [ground is not wall for ground in row]
            if mine in row:
                mines += [start + n for n, ground in enumerate(row) if ground is mine]
        for pot in status.goldPots:
            self.known[self.field(*pot)] = self.open[self.field(*pot)] = True
        self.plausible = self.open | (self.plausible & ~self.known)
        if self.known.sum() > known_before:
            self.plausible |= ~self.known
            self._infer_walls()
            self._measure_detour(self.field(status.x, status.y))
        return mines

    def distances(self, sources: Iterable[int], blocked: Iterable[int] = ()) -> np.ndarray:
        """The likely steps to the nearest source. Unseen ground is as winding as the seen."""
        return self._flood(sources, blocked, self.plausible & ~self.known, FAR)

    def safe_distances(self, source: int, blocked: Iterable[int], limit: int) -> np.ndarray:
        """Steps over ground that was seen."""
        return self._flood([source], blocked, np.zeros_like(self.open), limit + 1)

    def _flood(
        self, sources: Iterable[int], blocked: Iterable[int], unseen: np.ndarray, limit: int
    ) -> np.ndarray:
        """Breadth-first search with a bit for each field, so one shift moves the whole front."""
        reached = sum(1 << int(field) for field in set(sources))
        barred = reached | sum(1 << int(field) for field in set(blocked))
        fast, slow = _to_bits(self.open) & ~barred, _to_bits(unseen) & ~barred
        # The distances in Gray code, a set for each digit: then a step changes only one set.
        digits = [0] * 8
        stride, pace = self.stride, 1 / self.detour
        for steps in range(1, limit):
            wide = reached | reached << 1 | reached >> 1
            front = (wide | wide << stride | wide >> stride) & (fast | slow) & ~reached
            if not front:
                break
            if slow and int(steps * pace) == int((steps - 1) * pace):
                front &= fast
            digits[(steps & -steps).bit_length() - 1] ^= ~reached
            reached |= front
        for digit in reversed(range(7)):
            digits[digit] ^= digits[digit + 1]
        length = (self.size + 7) // 8
        board = (1 << self.size) - 1
        packed = b"".join(((d | ~reached) & board).to_bytes(length, "little") for d in digits)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little").reshape(8, -1)
        return (bits[:, : self.size] << np.arange(8, dtype=np.uint8)[:, None]).sum(0, np.int16)

    def _infer_walls(self) -> None:
        """Drawn maps are often symmetric. A symmetry is trusted until one field contradicts it."""
        known, walls = self._inside(self.known), self._inside(self.known & ~self.open)
        for mirror in _MIRRORS:
            twins = known & known[mirror]
            agree = (walls == walls[mirror])[twins].all()
            if agree and (walls & twins).sum() >= _PROOF_OF_SYMMETRY:
                self._inside(self.plausible)[walls[mirror] & ~known] = False

    def _measure_detour(self, here: int) -> None:
        steps, straight = self.safe_distances(here, (), 40), self.beeline(here)
        sample = (steps < FAR) & (straight > 3)
        if sample.any():
            self.detour += 0.2 * (float(steps[sample].sum() / straight[sample].sum()) - self.detour)

    def _inside(self, fields: np.ndarray) -> np.ndarray:
        return fields.reshape(-1, self.stride)[1:-1, 1:-1]


def _to_bits(fields: np.ndarray) -> int:
    return int.from_bytes(np.packbits(fields, bitorder="little").tobytes(), "little")
