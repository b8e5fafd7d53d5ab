"""Code at another git revision, for the gate and for FILE.py@REVISION.

Open checkout.py first. separate_trees.py keeps a checkout's worker to that checkout's code.
"""
