/* Remembers the walls, and follows the shortest path to a pot. */
#include "bot.h"

#include <stdbool.h>
#include <string.h>

enum { STEPS_PER_ROUND = 2 }; /* two steps cost 1 + 2 gold; a third costs 3 more */
enum { UNREACHED = -1 };

typedef struct { int x, y; } Field;

static const Field STEP[] = {{0, 1}, {0, -1}, {-1, 0}, {1, 0}, {-1, 1}, {1, 1}, {-1, -1}, {1, -1}};

static bool walls[MAX_SIDE][MAX_SIDE]; /* unseen fields count as open */
static int distance[MAX_SIDE][MAX_SIDE];

static Field step(Field from, Direction way) {
    return (Field){from.x + STEP[way].x, from.y + STEP[way].y};
}

static bool is_open(const Status *status, Field field) {
    if (field.x < 0 || field.x >= status->width || field.y < 0 || field.y >= status->height)
        return false;
    bool is_me = field.x == status->x && field.y == status->y;
    return is_me || (!walls[field.y][field.x] && strchr("_.$", status->map[field.y][field.x]));
}

/* Breadth-first search from the pots, around walls and the robots and mines in sight. */
static void survey(const Status *status) {
    static Field queue[MAX_SIDE * MAX_SIDE];
    int queued = 0;
    for (int y = 0; y < status->height; y++) {
        for (int x = 0; x < status->width; x++) {
            char seen = status->map[y][x];
            if (seen != '_') walls[y][x] = seen == '#';
            if (seen == '$') queue[queued++] = (Field){x, y};
            distance[y][x] = seen == '$' ? 0 : UNREACHED;
        }
    }
    for (int next = 0; next < queued; next++) {
        Field from = queue[next];
        for (Direction way = UP; way <= DOWN_RIGHT; way++) {
            Field to = step(from, way);
            if (is_open(status, to) && distance[to.y][to.x] == UNREACHED) {
                distance[to.y][to.x] = distance[from.y][from.x] + 1;
                queue[queued++] = to;
            }
        }
    }
}

/* Start here. */
int move(const Status *status, Direction moves[MAX_MOVES]) {
    survey(status);
    Field here = {status->x, status->y};
    int left = distance[here.y][here.x], count = 0;
    /* Do not pay for steps if the pot will move before the robot arrives. */
    if (left > STEPS_PER_ROUND * status->pot_rounds) return 0;
    for (; left > 0 && count < STEPS_PER_ROUND; left--) {
        for (Direction way = UP; way <= DOWN_RIGHT; way++) {
            Field to = step(here, way);
            if (is_open(status, to) && distance[to.y][to.x] == left - 1) {
                moves[count++] = way;
                here = to;
                break;
            }
        }
    }
    return count;
}
