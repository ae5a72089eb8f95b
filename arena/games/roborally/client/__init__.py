"""`arena join roborally`: a Python bot on a server of either dialect."""
