"""Tables, plots and pages, drawn from stored records alone."""
