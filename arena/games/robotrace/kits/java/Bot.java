import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** Remembers the walls, and follows the shortest path to a pot. */
class Bot {
    private static final String[] NAMES = {
        "up", "down", "left", "right", "up_left", "up_right", "down_left", "down_right"
    };
    private static final int[] DX = {0, 0, -1, 1, -1, 1, -1, 1};
    private static final int[] DY = {1, -1, 0, 0, 1, 1, -1, -1};
    private static final int STEPS_PER_ROUND = 2; // two steps cost 1 + 2 gold; a third costs 3 more

    private final int width, height;
    private final boolean[][] walls; // [y][x]; unseen fields count as open

    Bot(int width, int height) {
        this.width = width;
        this.height = height;
        walls = new boolean[height][width];
    }

    /** Start here. Return the directions of this round's steps. */
    List<String> move(Status status) {
        remember(status);
        List<String> path = pathToPot(status);
        // Do not pay for steps if the pot will move before the robot arrives.
        if (path.size() > STEPS_PER_ROUND * status.number("goldPotRemainingRounds")) {
            return List.of();
        }
        return path.subList(0, Math.min(path.size(), STEPS_PER_ROUND));
    }

    private void remember(Status status) {
        for (int y = 0; y < height; y++) {
            for (int x = 0; x < width; x++) {
                if (status.field(x, y) != '_') walls[y][x] = status.field(x, y) == '#';
            }
        }
    }

    /** Breadth-first search, around walls and the robots and mines in sight. */
    private List<String> pathToPot(Status status) {
        int startX = status.number("x"), startY = status.number("y");
        Integer[][] cameBy = new Integer[height][width];
        Queue<int[]> queue = new ArrayDeque<>();
        queue.add(new int[] {startX, startY});
        List<String> path = new ArrayList<>();
        while (!queue.isEmpty()) {
            int[] here = queue.remove();
            int x = here[0], y = here[1];
            if (status.field(x, y) == '$') {
                while (x != startX || y != startY) {
                    int way = cameBy[y][x];
                    path.add(0, NAMES[way]);
                    x -= DX[way];
                    y -= DY[way];
                }
                break;
            }
            for (int way = 0; way < NAMES.length; way++) {
                int toX = x + DX[way], toY = y + DY[way];
                boolean onBoard = 0 <= toX && toX < width && 0 <= toY && toY < height;
                if (onBoard && cameBy[toY][toX] == null && !walls[toY][toX]
                        && "_.$".indexOf(status.field(toX, toY)) >= 0) {
                    cameBy[toY][toX] = way;
                    queue.add(new int[] {toX, toY});
                }
            }
        }
        return path;
    }
}
