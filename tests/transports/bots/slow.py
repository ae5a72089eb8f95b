import time

from game_utils import Direction


class Bot:
    calls = 0

    def move(self, status):
        self.calls += 1
        print("call", self.calls)
        if self.calls == 2:
            time.sleep(status.params.moveTimeout * 1.2)
            return [Direction.up]
        return [Direction.down]


players = [Bot()]
