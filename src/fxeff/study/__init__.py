"""Forecast errors and specifications -> tidy results."""
