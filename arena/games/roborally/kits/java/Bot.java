import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Steers round walls and pits, but knows nothing of belts, lasers or other robots. */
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

    /** The robot after one card, or null if it is destroyed. */
    private Robot play(Robot robot, String action) {
        if (TURNS.containsKey(action)) return robot.turned(TURNS.get(action));
        int way = action.equals("BACK") ? (robot.facing + 2) % 4 : robot.facing;
        for (int n = 0; n < MOVES.get(action); n++) {
            Board.Field to = board.step(board.at(robot.x, robot.y), way);
            if (to == null) return null;
            boolean scores = to.centre.contains("CP" + (robot.progress + 1));
            robot = new Robot(to.x, to.y, robot.facing, robot.progress + (scores ? 1 : 0));
        }
        return robot;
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
