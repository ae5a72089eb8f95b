"""The modules that the course's bots import by their bare names. The names are the course's.

Each `__all__` lists what `import *` gives on the course's own module, which includes what that
module imports: a bot may use `np` without importing it, and must not lose its own `Path` to ours.
"""
