"""A column schedule: a table with a row for each column and load combination."""
