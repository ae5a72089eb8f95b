name: highest
game: goofspiel
run: node bot.js
