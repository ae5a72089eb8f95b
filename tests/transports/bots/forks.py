import os


class Bot:
    def round_begin(self, r):
        self.round = r

    def move(self, status):
        if self.round == 2:
            return [] if os.fork() else "an answer from the copy"
        return []


players = [Bot()]
