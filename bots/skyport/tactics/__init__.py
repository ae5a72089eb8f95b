"""The champion's parts: its own turns, the exchange of fire after each, and the resources."""
