"""Works out how one table is laid out: its headings, its columns, and which rows are data.

`lay_out.py` shows the steps in order. Many of them take `known`, which holds for each key, such as "customer", the
folded labels that the tables read so far have declared.
"""
