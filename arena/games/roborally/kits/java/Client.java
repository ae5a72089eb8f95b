import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.Socket;
import java.util.List;

/** Talks to the arena, or to a server: java -cp classes Client HOST PORT NAME GAME */
public class Client {
    private final PrintStream output;
    private final String name, game;
    private Board board;
    private Bot bot;
    private Robot me;
    private int seat, health = 10;

    private Client(PrintStream output, String name, String game) {
        this.output = output;
        this.name = name;
        this.game = game;
    }

    public static void main(String[] arguments) throws IOException {
        if (arguments.length != 4) fail("Give HOST PORT NAME GAME.");
        try (Socket socket = new Socket(arguments[0], Integer.parseInt(arguments[1]))) {
            socket.setTcpNoDelay(true);
            var input = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            var output = new PrintStream(socket.getOutputStream(), true, UTF_8);
            Client client = new Client(output, arguments[2], arguments[3]);
            for (String line; (line = input.readLine()) != null; ) {
                List<String> parts = List.of(line.trim().split("\\s*\\|\\s*"));
                if (parts.get(0).equals("GAME_OVER")) return;
                client.onMessage(parts.get(0), parts.subList(1, parts.size()));
            }
        }
    }

    private void onMessage(String type, List<String> parts) {
        switch (type) {
            case "AWAITING_REGISTRATION":
                String password = System.getenv().getOrDefault("ARENA_PASSWORD", "");
                send("INTRODUCE | Java kit" + (password.isEmpty() ? "" : " | " + password));
                break;
            case "INTRODUCTION_SUCCESSFUL":
                send("REGISTER | " + name);
                break;
            case "REGISTRATION_SUCCESSFUL":
                send("JOIN_GAME | " + game);
                break;
            case "SERVER_ACCESS_DENIED":
            case "NAME_ALREADY_IN_USE":
            case "GAME_NOT_FOUND":
            case "JOINING_FAILED":
                fail("The server refused: " + type);
                break;
            case "GAME_PLAYERS":
                seat = parts.indexOf(name);
                break;
            case "GAME_STATUS":
                board = new Board(parts.subList(9, parts.size()));
                bot = new Bot(board);
                Board.Field start = board.find("SP" + (seat + 1));
                me = new Robot(start.x, start.y, 0, 0);
                break;
            case "ROBOT_STATUS":
                // Counted from the end, since the jar dialect has one more part in front.
                if (parts.get(0).equals(name)) update(parts.subList(parts.size() - 9, parts.size()));
                break;
            case "CHOSEN":
                if (parts.get(0).equals(name) && parts.get(1).equals("SPAWN_DIRECTION")) {
                    me = new Robot(me.x, me.y, Board.DIRECTIONS.indexOf(parts.get(2)), me.progress);
                }
                break;
            case "CHOOSE":
                // The server settles a choice that has only one outcome. The jar dialect also
                // shows the prompts of others, which have no number here.
                if (parts.get(1).matches("[1-9]") && parts.size() > 3) {
                    int picks = Integer.parseInt(parts.get(1));
                    var chosen = choose(parts.get(0), picks, parts.subList(2, parts.size()));
                    String indices = chosen.stream().map(String::valueOf).collect(joining(","));
                    send("GAME_CHOICE | " + parts.get(0) + " | " + indices);
                }
                break;
            default:
                break;
        }
    }

    /** From health, 10, destroyed, checkpoints, archive, position, facing and two flags. */
    private void update(List<String> status) {
        // A destroyed robot comes back at its archive, unless another stands there.
        boolean destroyed = Boolean.parseBoolean(status.get(2));
        String[] point = status.get(destroyed ? 4 : 5).replaceAll("[() ]", "").split(",");
        health = destroyed ? 8 : Integer.parseInt(status.get(0));
        me = new Robot(Integer.parseInt(point[0]), Integer.parseInt(point[1]),
                Board.DIRECTIONS.indexOf(status.get(6)), Integer.parseInt(status.get(3)));
    }

    private List<Integer> choose(String kind, int picks, List<String> options) {
        switch (kind) {
            case "PROGRAMMING": // a card is "(490, MOVE_1)"
                var actions = options.stream().map(card -> card.split("[ )]")[1]).collect(toList());
                return bot.program(me, actions, picks);
            case "ANNOUNCE_POWER_DOWN":
                return List.of(options.indexOf(String.valueOf(bot.powerDown(health))));
            case "REMAIN_POWERED_DOWN":
                return List.of(options.indexOf("false"));
            default:
                return List.of(0);
        }
    }

    private void send(String line) {
        output.print(line + "\n");
    }

    private static void fail(String problem) {
        System.err.println(problem);
        System.exit(1);
    }
}
