#!/bin/sh
echo "$1" >> calls.dat
[ "$1" = move ] || exit 0
calls=$(grep -c move calls.dat)
echo "call $calls" >&2
if [ "$calls" = 2 ]; then sleep 1.2; echo "moves: [up]"; else echo "moves: [down]"; fi
