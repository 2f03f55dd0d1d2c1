"""Second-order inelastic analysis: the true strength of a case."""
