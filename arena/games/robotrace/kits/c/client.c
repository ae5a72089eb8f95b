/* Talks to the arena. Standard output is for answers: print debug output to stderr. */
#include <stdio.h>
#include <string.h>

#include "bot.h"

static const char *const NAMES[] = {
    "up", "down", "left", "right", "up_left", "up_right", "down_left", "down_right",
};

static Status status;

static void read_number(const char *line, const char *key, int *number) {
    if (strncmp(line, key, strlen(key)) == 0) sscanf(line + strlen(key), "%d", number);
}

static void answer_move(void) {
    Direction moves[MAX_MOVES];
    int count = move(&status, moves);
    printf("moves: [");
    for (int n = 0; n < count; n++) printf("%s%s", n ? ", " : "", NAMES[moves[n]]);
    puts("]");
}

/* A record's layout is fixed, so it needs no YAML library. This reads the map and the
   top-level values. It skips `goldPots`, `others` and `params`. */
int main(void) {
    static const char ROW[] = "    - \"";
    char line[MAX_SIDE + 16];
    int rows = 0;
    while (fgets(line, sizeof line, stdin)) {
        if (strcmp(line, "...\n") == 0) {
            if (rows > 0) answer_move(); /* only a `move` record has a map */
            puts("...");
            fflush(stdout);
            rows = 0;
        } else if (strncmp(line, ROW, strlen(ROW)) == 0) {
            memcpy(status.map[rows++], line + strlen(ROW), (size_t)status.width);
        } else {
            read_number(line, "width:", &status.width);
            read_number(line, "height:", &status.height);
            read_number(line, "  x:", &status.x);
            read_number(line, "  y:", &status.y);
            read_number(line, "  health:", &status.health);
            read_number(line, "  gold:", &status.gold);
            read_number(line, "  goldPotRemainingRounds:", &status.pot_rounds);
        }
    }
    return 0;
}
