import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/** Remembers the map, and follows the shortest path to a pot. It runs for the whole match. */
public class Surveyor {
    private static final String[] NAMES = {
        "up", "down", "left", "right", "up_left", "up_right", "down_left", "down_right"
    };
    private static final int[] DX = {0, 0, -1, 1, -1, 1, -1, 1};
    private static final int[] DY = {1, -1, 0, 0, 1, 1, -1, -1};
    private static final int STEPS_PER_ROUND = 2;

    private boolean[][] walls; // [y][x]; what it has not seen counts as open

    public static void main(String[] arguments) throws IOException {
        Surveyor bot = new Surveyor();
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        Request request = new Request();
        for (String line; (line = input.readLine()) != null; ) {
            if (line.equals("...")) {
                System.out.println(bot.answer(request));
                System.out.println("...");
                System.out.flush();
                request = new Request();
            } else {
                request.add(line);
            }
        }
    }

    private String answer(Request request) {
        switch (request.values.get("command")) {
            case "reset":
                walls = new boolean[request.number("height")][request.number("width")];
                return "player_name: surveyor";
            case "move":
                remember(request.map);
                List<String> path = pathToPot(request.map, request.number("x"), request.number("y"));
                return "moves: " + path.subList(0, Math.min(path.size(), STEPS_PER_ROUND));
            default:
                return "";
        }
    }

    private void remember(List<String> map) {
        for (int y = 0; y < walls.length; y++) {
            for (int x = 0; x < walls[y].length; x++) {
                char field = map.get(y).charAt(x);
                if (field != '_') {
                    walls[y][x] = field == '#';
                }
            }
        }
    }

    /** Breadth-first search, around walls and the robots and mines in sight. */
    private List<String> pathToPot(List<String> map, int startX, int startY) {
        int height = walls.length, width = walls[0].length;
        Integer[][] cameBy = new Integer[height][width];
        Queue<int[]> queue = new ArrayDeque<>();
        queue.add(new int[] {startX, startY});
        List<String> path = new ArrayList<>();
        while (!queue.isEmpty()) {
            int[] here = queue.remove();
            int x = here[0], y = here[1];
            if (map.get(y).charAt(x) == '$') {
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
                        && "_.$".indexOf(map.get(toY).charAt(toX)) >= 0) {
                    cameBy[toY][toX] = way;
                    queue.add(new int[] {toX, toY});
                }
            }
        }
        return path;
    }

    /** The part of a record that this bot needs. The layout is fixed, so no YAML library is. */
    private static class Request {
        final Map<String, String> values = new HashMap<>();
        final List<String> map = new ArrayList<>();

        void add(String line) {
            if (line.startsWith("    - \"")) {
                map.add(line.split("\"")[1]);
            } else if (!line.startsWith("    ")) {
                String[] pair = line.split(":", 2);
                values.put(pair[0].trim(), pair[1].trim());
            }
        }

        int number(String key) {
            return Integer.parseInt(values.get(key));
        }
    }
}
