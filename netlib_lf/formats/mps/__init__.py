"""The MPS format, fixed and free.

Open reader.py first. It cuts lines by layouts.py and fills a draft.py; bulk.py is its fast path for ordinary lines.
"""
