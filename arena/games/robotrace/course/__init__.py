"""The modules of APBC's simulator that bots import, as in `import game_utils`.

Each `__all__` lists exactly what `import *` gives in APBC, including the module's own imports.
A bot may therefore use `np` without importing it, and our imports never replace a bot's names.
"""
