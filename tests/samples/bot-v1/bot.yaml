# A manifest as version 1 wrote it. Every later arena must read it the same way.
version: 1
game: robotrace
name: Zoë's bot
build: javac -d classes Bot.java
run: java -cp "my classes" Bot
keep_alive: true
