#!/bin/sh
[ "$1" != move ] || while :; do printf "%01000d\n" 0; done
