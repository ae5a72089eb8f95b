import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A JSON value. It reads only the strict, compact form that the server writes. */
class Json {
    private final Map<String, Json> members = new HashMap<>();
    private final List<Json> items = new ArrayList<>();
    private String text = "";
    private int end; // where this value ends in its line

    static Json parse(String line) {
        return new Json(line, 0);
    }

    private Json(String line, int start) {
        char first = line.charAt(start);
        end = start + 1;
        if (first == '{' || first == '[') {
            while ("}]".indexOf(line.charAt(end)) < 0) {
                Json item = new Json(line, end);
                Json last = first == '{' ? new Json(line, item.end + 1) : item;
                if (first == '{') members.put(item.text, last);
                else items.add(item);
                end = last.end + (line.charAt(last.end) == ',' ? 1 : 0);
            }
            end++;
        } else if (first == '"') {
            readString(line);
        } else {
            while (",}]".indexOf(line.charAt(end)) < 0) end++;
            text = line.substring(start, end);
        }
    }

    private void readString(String line) {
        StringBuilder string = new StringBuilder();
        for (char next; (next = line.charAt(end++)) != '"'; ) {
            if (next != '\\') {
                string.append(next);
            } else if ((next = line.charAt(end++)) == 'u') {
                string.append((char) Integer.parseInt(line.substring(end, end + 4), 16));
                end += 4;
            } else {
                string.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(next)));
            }
        }
        text = string.toString();
    }

    static String quote(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /** A member of an object, or null. */
    Json get(String key) {
        return members.get(key);
    }

    List<Json> items() {
        return items;
    }

    String text() {
        return text;
    }

    int number() {
        return Integer.parseInt(text);
    }
}
