"""The small course that the tests of the web layer host."""

GAME = "robotrace"
UPLOADS = f"/api/games/{GAME}/uploads"
TEAMS = ("Ants", "Bees", "Crabs", "Doves", "Eels")
BOT = """
from player_base import Player

class Bot(Player):
    def reset(self, *arguments):
        pass

    def move(self, status):
        print("MESSAGE")
        return []

players = [Bot()]
"""


def write_course(folder, more=""):
    rows = [f"Student {team},{team.lower()}@example.org,{team}\n" for team in TEAMS]
    (folder / "roster.csv").write_text("name,email,team\n" + "".join(rows))
    (folder / "yard.dat").write_text("......\n" * 6)
    (folder / "course.yaml").write_text(
        f"title: Bots 101\nsandbox: off\nroster: roster.csv\njoin_code: open-sesame\n{more}"
        f"games:\n  {GAME}:\n    matches: 2\n    maps: [yard.dat]\n    settings:\n      rounds: 3\n"
        "    grading:\n      - works: true\n        points: 10\n"
    )
    return folder / "course.yaml"
