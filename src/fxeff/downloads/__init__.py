"""One polite request, and the store in data/raw/."""
