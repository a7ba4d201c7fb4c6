"""The papers' printed tables, copied as printed, misprints included.

ligeralde_chapter_v, ligeralde_monte_carlo: Ligeralde (1989), Tables 7-11 and 1-6.
cumby_huizinga_monte_carlo: Cumby and Huizinga (1990), the legible cells of Tables 1-3 and 5.
cumby_huizinga_table_8: their Table 8 for model 1, as percent of 5,000. The scan lost its row
labels; the order homoskedastic, ARCH, EGARCH is that of the other tables, and fits the text.
"""

from pathlib import Path

import pandas as pd


def printed(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"))
