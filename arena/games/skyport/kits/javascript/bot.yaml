version: 1
game: skyport
run: node client.js {host} {port}
