import static java.util.stream.Collectors.joining;

import java.util.List;

/** One of a turn's three actions, as its line on the wire. */
class Action {
    final String line;

    private Action(String type, String fields) {
        line = "{\"message\":\"action\",\"type\":" + Json.quote(type) + fields + "}";
    }

    private Action(String type, String key, String value) {
        this(type, "," + Json.quote(key) + ":" + Json.quote(value));
    }

    static Action move(String direction) {
        return new Action("move", "direction", direction);
    }

    static Action mine() {
        return new Action("mine", "");
    }

    static Action upgrade(String weapon) {
        return new Action("upgrade", "weapon", weapon);
    }

    static Action laser(String direction) {
        return new Action("laser", "direction", direction);
    }

    static Action mortar(Hex offset) {
        return new Action("mortar", "coordinates", offset.toString());
    }

    static Action droid(List<String> directions) {
        String sequence = directions.stream().map(Json::quote).collect(joining(",", "[", "]"));
        return new Action("droid", ",\"sequence\":" + sequence);
    }
}
