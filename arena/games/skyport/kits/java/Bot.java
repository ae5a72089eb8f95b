import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/** Walks towards the nearest opponent, and fires as soon as its mortar or laser can hit one. */
class Bot {
    static final String PRIMARY = "laser", SECONDARY = "mortar";
    private static final int SLOTS = 3, LASER_RANGE = 5, MORTAR_RANGE = 2;

    private List<Json> tiles;

    /** Start here: up to three actions. This searches outwards for a hex to attack from. */
    List<Action> plan(Json gamestate) {
        tiles = gamestate.get("map").get("data").items();
        List<Json> players = gamestate.get("players").items(); // the mover comes first
        List<Hex> others = new ArrayList<>(), targets = new ArrayList<>();
        for (Json player : players.subList(1, players.size())) {
            Hex hex = Hex.of(player);
            others.add(hex);
            if (player.get("health").number() > 0 && tileAt(hex) != 'S') targets.add(hex);
        }

        Hex start = Hex.of(players.get(0));
        Map<Hex, List<Action>> ways = new HashMap<>(Map.of(start, List.of()));
        Queue<Hex> queue = new ArrayDeque<>(List.of(start));
        // If nobody can be hit, any valid action avoids the penalty for idling.
        List<Action> otherwise = List.of(Action.laser("up"));
        while (!queue.isEmpty()) {
            Hex here = queue.remove();
            Action shot = attack(here, targets);
            if (shot != null) {
                List<Action> actions = with(ways.get(here), shot);
                return actions.subList(0, Math.min(actions.size(), SLOTS));
            }
            if (ways.get(here).size() == 1) otherwise = ways.get(here);
            for (String direction : Hex.DIRECTIONS) {
                Hex next = here.step(direction);
                boolean isFree = "GREC".indexOf(tileAt(next)) >= 0 && !others.contains(next);
                if (isFree && !ways.containsKey(next)) {
                    ways.put(next, with(ways.get(here), Action.move(direction)));
                    queue.add(next);
                }
            }
        }
        return otherwise;
    }

    /** An attack from here that hits one of the targets, or null. */
    private Action attack(Hex here, List<Hex> targets) {
        if (tileAt(here) == 'S') return null;
        for (Hex target : targets) {
            // A shell on a neighbour would splash the one who fires it.
            Hex offset = target.minus(here);
            if (offset.length() == MORTAR_RANGE) return Action.mortar(offset);
        }
        for (String direction : Hex.DIRECTIONS) {
            Hex hex = here.step(direction);
            for (int steps = 0; steps < LASER_RANGE && tileAt(hex) != 'O'; steps++) {
                if (targets.contains(hex)) return Action.laser(direction);
                hex = hex.step(direction);
            }
        }
        return null;
    }

    /** The edge acts like rock. */
    private char tileAt(Hex hex) {
        if (hex.j < 0 || hex.j >= tiles.size()) return 'O';
        List<Json> row = tiles.get(hex.j).items();
        return hex.k < 0 || hex.k >= row.size() ? 'O' : row.get(hex.k).text().charAt(0);
    }

    private static List<Action> with(List<Action> actions, Action last) {
        List<Action> longer = new ArrayList<>(actions);
        longer.add(last);
        return longer;
    }
}
