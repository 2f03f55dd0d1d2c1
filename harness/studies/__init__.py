"""The companion studies, reproduced on the benchmark's sections, solver and runner."""
