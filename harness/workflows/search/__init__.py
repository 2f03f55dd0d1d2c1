"""The search for the columns in which a method is least safe."""
