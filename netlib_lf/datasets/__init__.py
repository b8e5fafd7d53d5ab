"""The Netlib catalogue, and how its files are obtained."""
