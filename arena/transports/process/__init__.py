"""One child process: its start, its pipes, its deadlines, and cleaning up after it."""
