"""What is run, and in which order: instances × solvers × seeds.

Open study.py first, and then runner.py, which carries a study out. instances.py turns names and paths into instances.
"""
