"""Error rates below the reach of plain simulation, and the trapping sets that cause them.

`estimate.py` is the entry. It gives each coded level a `LevelEstimator`, whose rounds combine
`splitting.py` with `importance_sampling.py`, and `summary.py` turns the rounds into a result.
"""
