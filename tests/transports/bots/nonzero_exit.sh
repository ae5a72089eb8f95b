#!/bin/sh
[ "$1" != move ] || { echo "lost my map" >&2; exit 7; }
