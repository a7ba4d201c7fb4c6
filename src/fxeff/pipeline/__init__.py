"""What the Snakefile and its scripts call. Loads no numerical library unless something changed."""
