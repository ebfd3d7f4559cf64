"""File formats. `reading` detects one by content, and `writing` picks one by name."""
