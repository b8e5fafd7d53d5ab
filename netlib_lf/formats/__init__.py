"""Models and solutions, read from files and written to them.

Open reading.py or writing.py first: each picks the format. mps/, lp/ and solutions/ hold the formats themselves.
"""
