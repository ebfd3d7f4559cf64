"""What a study has found: the ranking, the verdict, the tables and the exported files."""
