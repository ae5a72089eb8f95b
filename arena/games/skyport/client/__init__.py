"""`arena join skyport`: a Python bot on our server or the original one."""
