# The example course of `make host`. docs/hosting.md shows how to host your own.
version: 1
title: Bots 101
roster: roster.csv       # everyone on it gets a personal link
timezone: Europe/Vienna  # the deadlines are in this zone
# The server does not start without the sandbox, which needs Linux and bubblewrap. To try it on
# another computer, write `off` here. An uploaded bot can then do everything that you can do.
sandbox: required

games:
  robotrace:
    deadline: 2035-01-31 23:59
    references: [greedy, smart]
    settings: {rounds: 150}
    maps: [plaza, generated]
    matches: 48          # of the final grading; the ladder plays as many as it needs
    grading:
      - {works: yes, points: 2}
      - {beats: greedy, share: 50%, points: 3}
      - {beats: smart, share: 50%, points: 4}
      - {rank: 1, points: 1}

  roborally:
    deadline: 2035-02-28 23:59
    references: [random, greedy]
    settings: {rounds: 20}
    maps: [first-lap]
    matches: 24
    grading:
      - {works: yes, points: 5}
      - {rank: 1, points: 5}

  skyport:
    deadline: 2035-03-31 23:59
    references: [random, greedy]
    settings: {rounds: 30}
    maps: [triad]
    seats: 3
    matches: 24
    grading:
      - {works: yes, points: 4}
      - {beats: greedy, share: 50%, points: 6}
