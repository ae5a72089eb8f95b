import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One record from the arena. Its layout is fixed, so it needs no YAML library. */
class Status {
    private final Map<String, String> values = new HashMap<>();
    private final List<String> map = new ArrayList<>();

    /** Reads the map and the top-level values. Skips `goldPots`, `others` and `params`. */
    void read(String line) {
        if (line.startsWith("    - \"")) {
            map.add(line.split("\"")[1]);
        } else if (!line.startsWith("    ")) {
            String[] pair = line.split(":", 2);
            values.put(pair[0].trim(), pair[1].trim());
        }
    }

    String command() {
        return values.get("command");
    }

    /** The key is x, y, health, gold or goldPotRemainingRounds. */
    int number(String key) {
        return Integer.parseInt(values.get(key));
    }

    /** . is empty, # a wall, & a mine, $ a pot, _ out of sight, and a letter a robot. */
    char field(int x, int y) {
        return map.get(y).charAt(x);
    }
}
