"""Ending the scoring of a candidate as soon as it is unlikely to become a finalist.

`pruner.py` has the interface that metrics see, and `race.py` its use in a search. The other modules
hold the rules, with every margin that trades a wrongly pruned design against time.
"""
