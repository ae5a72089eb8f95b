version: 1
game: skyport
python: bot.py
