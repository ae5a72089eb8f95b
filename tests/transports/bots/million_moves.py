from game_utils import Direction


class Bot:
    def round_begin(self, r):
        self.round = r

    def move(self, status):
        if self.round == 2:
            return [Direction.up] * 1_000_000
        return []


players = [Bot()]
