# RoboRally as the original Java server plays it. The defaults follow its protocol document and
# the board game.
version: 1
game: roborally

dialect: jar           # the lines that the original really sends
pushing: jar           # only a forward step pushes, and only one robot
power_down: together   # everyone announces at once
