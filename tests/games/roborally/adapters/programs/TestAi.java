import java.io.*;
import java.net.Socket;

/** An AI with the two methods as the protocol document declares them. */
public class TestAi {
    public static String[] getAiProfiles() {
        return new String[] {"Steady", "Other"};
    }

    public static String createAIClient(
            String profile, String host, int port, String password, String name, String game, String unused) {
        Thread thread = new Thread(() -> {
            try (Socket socket = new Socket(host, port)) {
                PrintStream out = new PrintStream(socket.getOutputStream(), true);
                BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream()));
                out.println("INTRODUCE | " + profile + " | " + password);
                out.println("REGISTER | " + name + "\nJOIN_GAME | " + game);
                for (String line; (line = in.readLine()) != null; ) {
                    System.out.println(profile + " read " + line);
                    String[] parts = line.split(" \\| ");
                    if (parts[0].equals("CHOOSE") && parts[1].matches("[A-Z_]+")) {
                        String picks = parts[1].equals("PROGRAMMING") ? "0,1,2,3,4" : "1,0";
                        out.println("GAME_CHOICE | " + parts[1] + " | " + picks);
                    }
                }
            } catch (IOException error) {
                throw new UncheckedIOException(error);
            }
        });
        thread.setDaemon(true);
        thread.start();
        return name;
    }
}
