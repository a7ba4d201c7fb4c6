"""Simulated designs, run in batches through the kernels that the pipeline uses."""
