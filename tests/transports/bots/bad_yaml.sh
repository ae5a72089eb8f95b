#!/bin/sh
[ "$1" != move ] || echo "moves: [up"
