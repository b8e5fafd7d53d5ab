"""Where a run happens: in a process of its own, under limits on time and memory.

Open measure.py first: it is one timed run. main.py is the worker's loop, and process.py the parent's side of it.
A lane is a place where runs happen one after another: local_lane.py on this machine, dask_lane.py on a cluster.
"""
