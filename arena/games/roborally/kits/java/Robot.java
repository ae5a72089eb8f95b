/** Where a robot is. It never changes, so a search can keep as many as it likes. */
class Robot {
    final int x, y;
    final int facing; // an index into Board.DIRECTIONS
    final int progress; // checkpoints reached

    Robot(int x, int y, int facing, int progress) {
        this.x = x;
        this.y = y;
        this.facing = facing;
        this.progress = progress;
    }

    Robot turned(int quartersRight) {
        return new Robot(x, y, (facing + quartersRight) % 4, progress);
    }
}
