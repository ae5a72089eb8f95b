import signal


class Bot:
    def round_begin(self, r):
        self.round = r

    def move(self, status):
        if self.round == 2:
            signal.raise_signal(signal.SIGSEGV)
        return []


players = [Bot()]
