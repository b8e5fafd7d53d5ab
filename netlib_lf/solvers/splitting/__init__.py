"""adr and askm-tuned: Douglas–Rachford splitting with a learnt metric. docs/adr.md explains it."""
