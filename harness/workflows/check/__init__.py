"""`sidesway check`: a schedule of columns against a code, and against their true strength."""
