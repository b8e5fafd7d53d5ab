"""What is kept: the records of runs, and the folder that holds them.

Open records.py first. store.py writes a folder and reading.py reads one; stats.py turns records into rankings.
"""
