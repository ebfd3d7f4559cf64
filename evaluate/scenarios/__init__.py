"""How a design is used: its channel, its axis, the link at each point, and its limits."""
