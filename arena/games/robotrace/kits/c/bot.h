#ifndef BOT_H
#define BOT_H

enum { MAX_SIDE = 1000, MAX_MOVES = 100 };

typedef enum { UP, DOWN, LEFT, RIGHT, UP_LEFT, UP_RIGHT, DOWN_LEFT, DOWN_RIGHT } Direction;

typedef struct {
    int width, height;
    int x, y, health, gold;
    int pot_rounds; /* rounds until the pots move */
    /* [y][x]: . is empty, # a wall, & a mine, $ a pot, _ out of sight, and a letter a robot. */
    char map[MAX_SIDE][MAX_SIDE];
} Status;

/* Writes this round's steps to `moves`, and returns their number. */
int move(const Status *status, Direction moves[MAX_MOVES]);

#endif
