import os


class Bot:
    def round_begin(self, r):
        self.round = r

    def move(self, status):
        if self.round == 2:
            os.write(1, b"first\n")
            print("x" * 5_000_000)
        return []


players = [Bot()]
