version: 1
title: Künstliche Intelligenz
sandbox: required
seed: 7
games:
  race:
    game: robotrace
    submissions: handed-in
    references: [random, greedy]
    config: assignment
    settings:
      rounds: 50
      density: 0.1
    maps:
      - plaza
      - generated
    format: swiss
    swiss_rounds: 4
    seats: 3
    matches: 60
    final: 2
    weight: 1.5
    limits:
      memory_mb: 300
    grading:
      - {works: yes, points: 2}
      - beats: greedy
        share: 70%
        points: 3.5
      - {rank: 3, points: 1}
  skyport:
    submissions: handed-in/*.py
