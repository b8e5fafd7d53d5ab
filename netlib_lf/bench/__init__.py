"""Planning runs, isolated workers, the results store, statistics and the regression gate."""
