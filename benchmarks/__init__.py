"""Speed and memory, as ratios within one run. docs/measured.md has the commands and figures."""
