import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Steers round walls and pits and rides belts, but knows nothing of gears, lasers or others. */
class Bot {
    private static final Map<String, Integer> TURNS =
            Map.of("ROTATE_RIGHT", 1, "TURN_AROUND", 2, "ROTATE_LEFT", 3);
    private static final Map<String, Integer> MOVES =
            Map.of("BACK", 1, "MOVE_1", 1, "MOVE_2", 2, "MOVE_3", 3);

    private final Board board;

    Bot(Board board) {
        this.board = board;
    }

    /** Start here: the indices of the cards to play. This tries every order of them. */
    List<Integer> program(Robot me, List<String> actions, int picks) {
        int[][] distances = board.distancesTo(board.find("CP" + (me.progress + 1)));
        List<Integer> best = null;
        int lowest = Integer.MAX_VALUE;
        for (List<Integer> order : orders(actions.size(), picks)) {
            Robot robot = me;
            for (int card : order) {
                if (robot != null) robot = play(robot, actions.get(card));
            }
            int cost = robot == null ? Board.FAR + 1
                    : robot.progress > me.progress ? -1 : distances[robot.y][robot.x];
            if (cost < lowest) {
                best = order;
                lowest = cost;
            }
        }
        return best;
    }

    /** Whether to sit out the next turn for a full repair. */
    boolean powerDown(int health) {
        return health <= 5;
    }

    /** The robot after one card and the belts, or null if it is destroyed. */
    private Robot play(Robot robot, String action) {
        robot = robot.turned(TURNS.getOrDefault(action, 0));
        int direction = action.equals("BACK") ? (robot.facing + 2) % 4 : robot.facing;
        for (int n = 0; robot != null && n < MOVES.getOrDefault(action, 0); n++) {
            robot = step(robot, direction);
        }
        if (robot != null && fieldOf(robot).express) robot = step(robot, fieldOf(robot).belt);
        if (robot != null && fieldOf(robot).belt >= 0) robot = step(robot, fieldOf(robot).belt);
        return robot;
    }

    private Robot step(Robot robot, int direction) {
        Board.Field to = board.step(fieldOf(robot), direction);
        if (to == null) return null;
        boolean scores = to.centre.contains("CP" + (robot.progress + 1));
        return new Robot(to.x, to.y, robot.facing, robot.progress + (scores ? 1 : 0));
    }

    private Board.Field fieldOf(Robot robot) {
        return board.at(robot.x, robot.y);
    }

    private static List<List<Integer>> orders(int cards, int picks) {
        if (picks == 0) return List.of(List.of());
        List<List<Integer>> orders = new ArrayList<>();
        for (List<Integer> start : orders(cards, picks - 1)) {
            for (int card = 0; card < cards; card++) {
                if (start.contains(card)) continue;
                List<Integer> order = new ArrayList<>(start);
                order.add(card);
                orders.add(order);
            }
        }
        return orders;
    }
}
