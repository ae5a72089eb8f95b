version: 1
name: javascript
game: skyport
run: node client.js {host} {port}
