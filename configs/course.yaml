# A small course with all three games. docs/course-file.md explains every key.
#     arena tournament configs/course.yaml --out results
# The matches are few and short, so the intervals are wide. For grades, play many more.
version: 1
title: Bots 101
sandbox: auto  # for real submissions say `required`, which refuses to run without it
seed: secret   # decides every match; it is drawn once and kept in results/private/

games:
  robotrace:
    submissions: submissions/robotrace  # each file, folder or zip in it is one team
    references: [greedy, smart]         # bundled bots or your own; they get no grade
    settings:                           # `arena games robotrace` lists them
      rounds: 150
    maps: [plaza, generated]
    format: round-robin
    matches: 48
    final: 2                            # the best two meet in a knockout
    weight: 2                           # its points count twice in the total
    grading:                            # a team gets the points of every rule that it meets
      - {works: yes, points: 2}
      - {beats: smart, share: 25%, points: 3}
      - {beats: smart, share: 50%, points: 4}
      - {rank: 1, points: 1}

  roborally:
    submissions: submissions/roborally
    references: [random, greedy]
    settings:
      rounds: 20
    maps: [first-lap]
    format: swiss                       # for classes too large for everyone to meet
    swiss_rounds: 3
    matches: 24
    grading:
      - {works: yes, points: 5}
      - {rank: 1, points: 5}

  skyport:
    submissions: submissions/skyport
    references: [random, greedy]
    settings:
      rounds: 30
    maps: [triad]
    seats: 3                            # bots in one match
    matches: 24
    limits:                             # for each bot, in the sandbox
      memory_mb: 512
      processes: 64
      file_mb: 16
    grading:
      - {works: yes, points: 4}
      - {beats: greedy, share: 50%, points: 6}
