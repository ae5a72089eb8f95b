# Robot Race as APBC's assignment text describes it. The defaults follow APBC's simulator,
# which differs from that text in each of the rules below.
version: 1
game: robotrace

rounds: 2000
width: 35
height: 35

initial_gold_per_player: 100   # before the income of round 1
gold_decrease: false           # pots only grow, so none becomes negative
pot_candidates: 1              # a new pot lands on any free field ...
pot_may_stay: false            # ... except the field of the old pot
damage_idle_robots: true       # a crash hurts both robots
min_move_health: 0             # no robot is too weak to move
charge_cancelled_moves: false  # the moves after a crash are free
charge_invalid_actions: true   # an invalid action, or a mine off the board, is paid for
show_others_gold: false        # robots in sight reveal only their health
report_after_moves: true       # status.afterMoves tells how the last moves ended
