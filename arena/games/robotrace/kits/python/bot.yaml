version: 1
game: robotrace
python: bot.py
