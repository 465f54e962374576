"""The tables. Those that compare times are views of the paired ratios in `ratios.py`."""
