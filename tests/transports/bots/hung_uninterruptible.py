import signal


class Bot:
    def round_begin(self, r):
        self.round = r

    def move(self, status):
        if self.round == 2:
            signal.signal(signal.SIGUSR1, signal.SIG_IGN)
            while True:
                pass
        return []


players = [Bot()]
