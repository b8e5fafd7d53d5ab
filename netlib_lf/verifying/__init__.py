"""`verify`: a folder's stored answers, judged again with no solver. Open folder.py first.

The folder may be a stranger's. Nothing that it names is run, and its models are found by their checksums alone.
"""
