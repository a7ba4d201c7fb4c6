"""`fxeff inspect`: from files to a config, with the evidence for each guess.

`columns` finds the series, `headings` reads their names, `identify` checks those against the
numbers with `levels` and `interest`, and `draft` folds the result into a config. What none can tell
becomes a question.
"""
