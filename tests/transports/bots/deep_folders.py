import os


class Bot:
    def round_begin(self, r):
        self.round = r

    def move(self, status):
        if self.round == 2:
            for _ in range(1100):
                os.mkdir("d")  # noqa: PTH102
                os.chdir("d")
        return []


players = [Bot()]
