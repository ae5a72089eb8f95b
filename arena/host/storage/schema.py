"""The tables of the server's database. Times are seconds since the epoch."""

VERSION = 1

# Step N leads from version N to version N + 1. A released step never changes.
STEPS = (
    """
CREATE TABLE teams (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    alias TEXT NOT NULL DEFAULT ''
);
CREATE TABLE people (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    email TEXT NOT NULL DEFAULT '',
    login TEXT NOT NULL DEFAULT '',
    platform_id TEXT NOT NULL DEFAULT '',
    role TEXT NOT NULL,
    team_id INTEGER REFERENCES teams, -- NULL for staff
    source TEXT NOT NULL,
    is_active INTEGER NOT NULL DEFAULT 1,
    token_hash TEXT UNIQUE -- NULL until the first link is made
);
CREATE INDEX people_by_team ON people (team_id);
CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    person_id INTEGER NOT NULL REFERENCES people,
    started_at REAL NOT NULL
);
CREATE TABLE uploads (
    id INTEGER PRIMARY KEY,
    game TEXT NOT NULL,
    team_id INTEGER NOT NULL REFERENCES teams,
    person_id INTEGER NOT NULL REFERENCES people,
    folder TEXT NOT NULL, -- in private/uploads
    file_name TEXT NOT NULL,
    size INTEGER NOT NULL,
    sha256 TEXT NOT NULL,
    received_at REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'waiting', -- never 'replaced', which depends on the deadline
    verdict TEXT -- JSON
);
CREATE INDEX uploads_by_team ON uploads (game, team_id, state, received_at);
CREATE INDEX uploads_by_state ON uploads (state);
CREATE TABLE extensions (
    game TEXT NOT NULL,
    team_id INTEGER NOT NULL REFERENCES teams,
    until TEXT NOT NULL, -- as a clock in the course's time zone shows it
    reason TEXT NOT NULL,
    PRIMARY KEY (game, team_id)
);
CREATE TABLE settings ( -- what staff chose, and the state of the grading
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL -- JSON
);
CREATE TABLE scrimmages (
    id INTEGER PRIMARY KEY,
    game TEXT NOT NULL,
    team_id INTEGER NOT NULL REFERENCES teams,
    opponent TEXT NOT NULL,
    requested_at REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'waiting',
    key TEXT, -- of its match
    problem TEXT NOT NULL DEFAULT ''
);
CREATE INDEX scrimmages_by_team ON scrimmages (game, team_id, requested_at);
CREATE INDEX waiting_scrimmages ON scrimmages (id) WHERE state = 'waiting';
CREATE TABLE matches ( -- the results themselves are in the ladder's results database
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    game TEXT NOT NULL,
    kind TEXT NOT NULL, -- ladder or scrimmage
    conditions TEXT NOT NULL, -- a hash of the rules, settings, limits and map
    played_at REAL NOT NULL,
    replay_bytes INTEGER NOT NULL DEFAULT 0 -- 0 if the replay was deleted
);
CREATE INDEX matches_by_game ON matches (game, id);
CREATE INDEX matches_with_replay ON matches (kind, id) WHERE replay_bytes > 0;
CREATE TABLE seats (
    match_id INTEGER NOT NULL REFERENCES matches,
    seat INTEGER NOT NULL, -- from 1
    game TEXT NOT NULL,
    team_id INTEGER REFERENCES teams, -- NULL for a reference bot
    reference TEXT NOT NULL, -- its name; empty for a team
    content TEXT NOT NULL, -- the hash by which a version is known
    went_wrong INTEGER NOT NULL, -- the bot lost, or had faults
    PRIMARY KEY (match_id, seat)
);
CREATE INDEX seats_by_team ON seats (team_id, reference, game, match_id);
CREATE INDEX seats_that_went_wrong ON seats (team_id, reference, game, match_id) WHERE went_wrong;
""",
)
