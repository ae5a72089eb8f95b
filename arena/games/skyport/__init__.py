"""Skyport: players mine, upgrade and shoot on a board of hexes, one turn after another."""
