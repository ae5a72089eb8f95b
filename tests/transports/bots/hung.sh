#!/bin/sh
[ "$1" != move ] || sleep 600
