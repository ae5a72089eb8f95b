class Bot:
    def round_begin(self, r):
        self.round = r

    def move(self, status):
        if self.round == 2:
            return "up"
        return []


players = [Bot()]
