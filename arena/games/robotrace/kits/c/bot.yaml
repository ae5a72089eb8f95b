version: 1
game: robotrace
build: gcc -std=c11 -O2 -Wall -o bot bot.c client.c
run: ./bot
keep_alive: true  # one process plays the whole match, so the bot keeps its variables
