"""The methods that are not the paper's. `solving.py` lists them all."""
