"""Running a study: its workers, its time budget, its confirmations and its progress."""
