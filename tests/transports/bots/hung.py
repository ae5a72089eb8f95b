import time


class Bot:
    def move(self, status):
        time.sleep(600)


players = [Bot()]
