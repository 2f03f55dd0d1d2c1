"""The parts of benchmarks/findings.py. Each module that has a function `write` makes the findings on one topic."""
