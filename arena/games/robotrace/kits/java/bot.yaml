version: 1
game: robotrace
build: javac -cp . -d classes Client.java
run: java -XX:-UsePerfData -cp classes Client  # the flag keeps statistics out of the temp folder
keep_alive: true  # a JVM starts too slowly for one process per call
