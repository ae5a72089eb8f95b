import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.Socket;

/** Talks to the arena, or to a server: java -cp classes Client HOST PORT NAME */
public class Client {
    public static void main(String[] arguments) throws IOException {
        if (arguments.length != 3) {
            System.err.println("Give HOST PORT NAME.");
            System.exit(1);
        }
        try (Socket socket = new Socket(arguments[0], Integer.parseInt(arguments[1]))) {
            socket.setTcpNoDelay(true);
            var input = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            play(input, new PrintStream(socket.getOutputStream(), true, UTF_8), arguments[2]);
        }
    }

    private static void play(BufferedReader input, PrintStream output, String name)
            throws IOException {
        Bot bot = new Bot();
        output.print("{\"message\":\"connect\",\"revision\":1,\"name\":" + Json.quote(name) + "}\n");
        for (String line; (line = input.readLine()) != null; ) {
            Json news = Json.parse(line);
            if (news.get("error") != null) {
                System.err.println("server: " + news.get("error").text());
            } else if (news.get("message").text().equals("connect")) {
                output.print("{\"message\":\"loadout\",\"primary-weapon\":" + Json.quote(Bot.PRIMARY)
                        + ",\"secondary-weapon\":" + Json.quote(Bot.SECONDARY) + "}\n");
            } else if (isTurnOf(name, news)) {
                StringBuilder lines = new StringBuilder();
                for (Action action : bot.plan(news)) lines.append(action.line).append('\n');
                // It ends a short turn at once. skyport-logic answers with a harmless error.
                String done = "{\"message\":\"done\",\"turn\":" + news.get("turn").number() + "}\n";
                output.print(lines + done);
            }
        }
    }

    private static boolean isTurnOf(String name, Json news) {
        return news.get("message").text().equals("gamestate")
                && news.get("turn").number() > 0
                && news.get("players").items().get(0).get("name").text().equals(name);
    }
}
