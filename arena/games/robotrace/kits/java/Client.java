import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;

/** Talks to the arena. Standard output is for answers: print debug output to System.err. */
public class Client {
    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        Bot bot = null;
        Status status = new Status();
        for (String line; (line = input.readLine()) != null; ) {
            if (!line.equals("...")) {
                status.read(line);
                continue;
            }
            if (status.command().equals("reset")) {
                bot = new Bot(status.number("width"), status.number("height"));
            } else if (status.command().equals("move")) {
                System.out.println("moves: " + bot.move(status));
            }
            System.out.println("...");
            System.out.flush();
            status = new Status();
        }
    }
}
