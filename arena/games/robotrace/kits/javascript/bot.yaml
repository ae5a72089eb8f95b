version: 1
game: robotrace
run: node client.js
keep_alive: true  # one process plays the whole match, so the bot keeps its variables
