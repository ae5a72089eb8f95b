"""Every size limit of the core. docs/limits.md lists them, with those of the games."""

KB = 1024
MB = 1024 * KB

FILE_BYTES = 8 * MB
YAML_BYTES = 256 * KB
YAML_DEPTH = 16
YAML_ALIASES = 100
MESSAGE_BYTES = 256 * KB

NAME_CHARS = 40
CAUSE_CHARS = 200
TRACEBACK_CHARS = 4000
OUTPUT_BYTES_PER_ANSWER = 16 * KB
# Counted after compression, so that ordinary debug lines last a whole match.
LOG_BYTES_PER_MATCH = 64 * KB

REPLAY_LINE_BYTES = 64 * MB
REPLAY_BYTES = 2048 * MB
DRAWN_SEATS = 1000

COPIED_FILES = 500
COPIED_BYTES = 16 * MB
SANDBOXED_FILES = 100_000
SANDBOXED_BYTES = 2048 * MB

SUBMISSION_FILES = 5000
SUBMISSION_BYTES = 100 * MB  # unpacked, and again when built
SUBMISSION_DEPTH = 32
SUBMISSION_BOTS = 200  # files in one submission that could be the bot
# These also count what is left out of a submission, such as a virtual environment.
ARCHIVE_ENTRIES = 200_000
ARCHIVE_BYTES = 2048 * MB
DOWNLOAD_ENTRIES = 2_000_000  # a whole class
DOWNLOAD_BYTES = 65_536 * MB

ROUNDS = 1_000_000
MATCHES = 1_000_000
SEED = 2**63 - 1

LINE_BYTES = 64 * KB
UNSENT_BYTES = 4 * MB  # to one client that does not read

SPECTATORS = 200  # connections to a server's live page
FINISHED_BROADCASTS = 20
BROADCAST_BYTES = 32 * MB  # of one match, after compression
