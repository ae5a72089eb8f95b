version: 1
game: roborally
build: javac -cp . -d classes Client.java
run: java -XX:-UsePerfData -cp classes Client {host} {port} {name} {game}
