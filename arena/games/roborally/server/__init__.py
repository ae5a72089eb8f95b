"""`arena serve roborally`: a lobby in which clients chat, and create, join and play games."""
