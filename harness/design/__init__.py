"""Design methods as data, and the engine that evaluates them for many cases at once."""
