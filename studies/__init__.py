"""Ready-to-run study files, and in `designs/` what they found."""
