"""What to run: the built-in suites and the readers of users' files."""
