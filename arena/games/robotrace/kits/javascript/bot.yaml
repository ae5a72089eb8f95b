version: 1
game: robotrace
run: node client.js
keep_alive: true  # one process serves the whole match, so the bot can remember
