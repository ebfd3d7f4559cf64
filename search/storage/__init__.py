"""A study's folder and database, its trials, and their recovery after a crash."""
