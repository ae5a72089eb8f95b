version: 1
game: robotrace
build: javac Surveyor.java
run: java -XX:-UsePerfData Surveyor  # the flag keeps Java's statistics out of the temp folder
keep_alive: true  # a JVM starts too slowly for one process per call
