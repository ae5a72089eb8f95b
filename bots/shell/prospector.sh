#!/bin/sh
# Steps towards the pot, and shuns fields that it has been on since that pot appeared.
# Each call is a new process, so the trail is kept in a file, one "pot_x pot_y x y" a line.

case $1 in
reset)
    : > trail.dat
    echo "player_name: prospector"
    ;;
move)
    awk '
    # The robot has two blanks before its keys. Deeper lines belong to the last such key.
    /^  [a-zA-Z]/ { section = $1; own[$1] = $2; next }
    section == "goldPots:" && $2 == "x:" { pot_x = $3 }
    section == "goldPots:" && $1 == "y:" { pot_y = $2 }
    section == "map:" { gsub(/"/, ""); row[height++] = $2 }

    END {
        if (pot_x == "") exit
        x = own["x:"]; y = own["y:"]
        print pot_x, pot_y, x, y > "next.dat"
        while ((getline < "trail.dat") > 0)
            if ($1 == pot_x && $2 == pot_y) { visits[$3, $4]++; print > "next.dat" }

        split("down_left down down_right left stay right up_left up up_right", name)
        for (i = 1; i <= 9; i++) {
            to_x = x + (i - 1) % 3 - 1; to_y = y + int((i - 1) / 3) - 1
            if (to_x < 0 || substr(row[to_y], to_x + 1, 1) !~ /[.$]/) continue
            cost = sqrt((to_x - pot_x) ^ 2 + (to_y - pot_y) ^ 2) + 2 * visits[to_x, to_y]
            if (best == "" || cost < lowest) { best = name[i]; lowest = cost }
        }
        print "moves: [" best "]"
    }' || exit
    if [ -f next.dat ]; then mv next.dat trail.dat; fi
    ;;
esac
