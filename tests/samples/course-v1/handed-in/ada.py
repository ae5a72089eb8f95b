players = []
