"""Tidy results -> tables, figures and pages. Computes no statistic."""
