"""The catalogue of named sets, and how their files are obtained."""
