version: 1
game: roborally
python: bot.py
