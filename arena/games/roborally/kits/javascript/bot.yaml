version: 1
game: roborally
run: node client.js {host} {port}
