"""The reliability index β of a design: the statistics, how strength follows each of them, and the integration."""
