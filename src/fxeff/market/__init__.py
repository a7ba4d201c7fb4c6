"""Quotes -> checked, paired and sampled forecast errors."""
