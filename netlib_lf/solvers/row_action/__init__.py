"""SKM and ASKM exactly as printed. reference.py is the place to start reading."""
