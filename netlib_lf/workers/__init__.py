"""Where a run happens: in a process of its own, under limits on time and memory.

Open measure.py first: it is one timed run. main.py is the worker's loop, and process.py the parent's side of it.
An executor makes runs one after another: pool.py on this machine, and dask_executor.py on a cluster.
"""
