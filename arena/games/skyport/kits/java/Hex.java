import java.util.List;

/** A position or an offset. j grows down-left, and k down-right. */
class Hex {
    static final List<String> DIRECTIONS =
            List.of("up", "right-up", "right-down", "down", "left-down", "left-up");
    private static final int[] DJ = {-1, -1, 0, 1, 1, 0}, DK = {-1, 0, 1, 1, 0, -1};

    final int j, k;

    Hex(int j, int k) {
        this.j = j;
        this.k = k;
    }

    static Hex of(Json player) {
        String[] parts = player.get("position").text().split(", ?");
        return new Hex(Integer.parseInt(parts[0]), Integer.parseInt(parts[1]));
    }

    Hex step(String direction) {
        int way = DIRECTIONS.indexOf(direction);
        return new Hex(j + DJ[way], k + DK[way]);
    }

    Hex minus(Hex other) {
        return new Hex(j - other.j, k - other.k);
    }

    int length() {
        return Math.max(Math.max(Math.abs(j), Math.abs(k)), Math.abs(j - k));
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Hex && ((Hex) other).j == j && ((Hex) other).k == k;
    }

    @Override
    public int hashCode() {
        return 1000 * j + k;
    }

    @Override
    public String toString() {
        return j + "," + k;
    }
}
