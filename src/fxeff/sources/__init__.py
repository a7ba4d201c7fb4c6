"""Files and services -> quotes.

bytes (`blobs`) -> a grid of cells (`sheets`) -> a dated table (`table`) -> quotes (`tidy`,
`described`) -> checked quotes (`refusals`). Each service is a fixed description on the same path.
"""
