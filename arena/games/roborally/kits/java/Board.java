import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The walls, pits, belts and checkpoints of a course. A direction is an index into DIRECTIONS. */
class Board {
    static final List<String> DIRECTIONS = List.of("NORTH", "EAST", "SOUTH", "WEST");
    static final int FAR = 999;
    private static final int[] DX = {0, 1, 0, -1}, DY = {-1, 0, 1, 0};

    // A field is its centre, then perhaps four borders: "CP1", "(Cs CR3)", "En[_(W PU24)__]".
    private static final Pattern FIELD = Pattern.compile("(\\(.*?\\)|[^\\s\\[]+)(?:\\[(.*?)])?");
    private static final Pattern BELT = Pattern.compile("\\b(C|E|CU|DC)([nesw])");
    private static final Pattern BORDER = Pattern.compile("\\(.*?\\)|PU\\d*|\\S");

    static class Field {
        int x, y;
        List<String> centre; // its codes, such as P, CP1 or Cs
        int belt = -1; // its direction, if there is one
        boolean express;
        final boolean[] walls = new boolean[4];
    }

    private final List<List<Field>> fields = new ArrayList<>();

    Board(List<String> rows) {
        for (String text : rows) {
            List<Field> row = new ArrayList<>();
            for (Matcher found = FIELD.matcher(text); found.find(); ) {
                Field field = new Field();
                field.x = row.size();
                field.y = fields.size();
                field.centre = List.of(found.group(1).split("[() ]"));
                Matcher belt = BELT.matcher(found.group(1));
                if (belt.find()) {
                    field.belt = "nesw".indexOf(belt.group(2));
                    field.express = belt.group(1).equals("E");
                }
                Matcher border = BORDER.matcher(found.group(2) == null ? "" : found.group(2));
                for (int direction = 0; border.find(); direction++) {
                    field.walls[direction] = border.group().matches(".*[WS].*");
                }
                row.add(field);
            }
            fields.add(row);
        }
    }

    /** Null off the board. */
    Field at(int x, int y) {
        boolean onBoard = 0 <= y && y < fields.size() && 0 <= x && x < fields.get(y).size();
        return onBoard ? fields.get(y).get(x) : null;
    }

    Field find(String code) {
        return fields.stream().flatMap(List::stream)
                .filter(field -> field.centre.contains(code)).findFirst().orElseThrow();
    }

    /** Where one step leads: to the same field at a wall, to null in a pit or off the board. */
    Field step(Field from, int direction) {
        Field to = at(from.x + DX[direction], from.y + DY[direction]);
        if (from.walls[direction] || to != null && to.walls[(direction + 2) % 4]) return from;
        return to == null || to.centre.contains("P") ? null : to;
    }

    /** The steps from each field, as [y][x], breadth first. */
    int[][] distancesTo(Field goal) {
        int[][] distances = new int[fields.size()][fields.get(0).size()];
        for (int[] row : distances) Arrays.fill(row, FAR);
        distances[goal.y][goal.x] = 0;
        Queue<Field> queue = new ArrayDeque<>(List.of(goal));
        while (!queue.isEmpty()) {
            Field from = queue.remove();
            for (int direction = 0; direction < 4; direction++) {
                Field to = step(from, direction);
                if (to != null && distances[to.y][to.x] == FAR) {
                    distances[to.y][to.x] = distances[from.y][from.x] + 1;
                    queue.add(to);
                }
            }
        }
        return distances;
    }
}
