import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Starts an AI that was packed for magross/RoboRally's server, which ran it in its own process.
 *
 * <p>Arguments: list|play, the class path, the profile (empty for the first), and the classes to
 * look at. The ARENA_ variables say where to play, which keeps the password out of `ps`.
 */
public class AiJarMain {
    public static void main(String[] args) throws Throwable {
        List<URL> jars = new ArrayList<>();
        for (String jar : args[1].split(File.pathSeparator)) {
            jars.add(new File(jar).toURI().toURL());
        }
        ClassLoader loader = new URLClassLoader(jars.toArray(new URL[0]));
        Thread.currentThread().setContextClassLoader(loader);
        try {
            Map<String, Method> profiles = profiles(loader, Arrays.copyOfRange(args, 3, args.length));
            if (args[0].equals("list")) {
                profiles.keySet().forEach(profile -> System.out.println("profile " + profile));
                System.exit(0);
            }
            String profile = args[2].isEmpty() ? profiles.keySet().stream().findFirst().orElse("") : args[2];
            if (!profiles.containsKey(profile)) {
                System.err.println("The jar has no AI profile '" + profile + "', only " + profiles.keySet());
                System.exit(1);
            }
            play(profiles.get(profile), profile);
        } catch (InvocationTargetException wrapped) {
            throw wrapped.getCause();
        }
    }

    private static Map<String, Method> profiles(ClassLoader loader, String[] classes) throws Exception {
        Map<String, Method> profiles = new LinkedHashMap<>();
        LinkageError unloadable = null;
        for (String name : classes) {
            try {
                Class<?> type = Class.forName(name, false, loader);
                // The protocol document and magross/RoboRally's server declare these differently.
                Method list = find(type, "getAIProfiles", 0, 0);
                Method create = find(type, "createAIClient", 6, 7);
                if (list != null && create != null) {
                    for (String profile : (String[]) list.invoke(null)) {
                        profiles.putIfAbsent(profile, create);
                    }
                }
            } catch (LinkageError error) {
                unloadable = error; // perhaps a server class whose library is not in the jar
            }
        }
        if (profiles.isEmpty() && unloadable != null) {
            throw unloadable;
        }
        return profiles;
    }

    private static Method find(Class<?> type, String name, int fewest, int most) {
        for (Method method : type.getDeclaredMethods()) {
            int count = method.getParameterCount();
            if (method.getName().equalsIgnoreCase(name) && Modifier.isStatic(method.getModifiers())
                    && fewest <= count && count <= most) {
                method.setAccessible(true);
                return method;
            }
        }
        return null;
    }

    private static void play(Method create, String profile) throws Exception {
        Map<String, String> environment = System.getenv();
        Object[] arguments = {
            profile, environment.get("ARENA_HOST"), Integer.valueOf(environment.get("ARENA_PORT")),
            environment.getOrDefault("ARENA_PASSWORD", ""), environment.get("ARENA_NAME"), environment.get("ARENA_GAME"),
            "", // the seventh is not documented, and no game has a password of its own
        };
        Set<Thread> before = new HashSet<>(Thread.getAllStackTraces().keySet());
        create.invoke(null, Arrays.copyOf(arguments, create.getParameterCount()));
        // magross/RoboRally's server kept even daemon threads alive.
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (!before.contains(thread) && thread.getContextClassLoader() != null) {
                thread.join();
            }
        }
    }
}
