"""askm-tuned: a projection solver with no parameters. docs/askm-tuned.md explains it."""
