version: 1
name: javascript
game: roborally
run: node client.js {host} {port}
