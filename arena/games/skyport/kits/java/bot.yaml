version: 1
game: skyport
build: javac -cp . -d classes Client.java
run: java -XX:-UsePerfData -cp classes Client {host} {port} {name}
