"""Everything that doubts the data, and how gravely. Nothing here changes the data."""
