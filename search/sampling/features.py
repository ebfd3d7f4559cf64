"""A design as a few numbers that bear on its score."""

import numpy as np

from ...codes import Design, base_of
from ...evaluate.graph.cycles import quick_census
from ...evaluate.scenarios.scenario import Scenario
from .cells import CellSpace
from .draft import Draft, Space

Features = dict[str, float]
MOST_SHIFTS = 24  # With more searched shifts, no single one says anything about a score.
_CYCLE_LENGTHS = 4, 6, 8


def shift_names(draft: Draft, space: Space) -> dict[str, int]:
    """The parameter name of each searched edge."""
    names: dict[str, int] = {}
    for edge in np.flatnonzero(space.searched(draft)).tolist():
        name = "shift_{}_{}".format(*draft.edges[edge, :2])
        while name in names:
            name += "b"
        names[name] = edge
    return names


def structure_of(draft: Draft) -> dict[str, int]:
    sizes = {"z": draft.z, "rows": draft.shape[0], "circulants": len(draft.edges)}
    return sizes | {"grouped_rows": len(draft.grouped_rows)}


def features_of(design: Design, space: Space, scenario: Scenario) -> Features:
    """Describe a design by its searched shifts if they are few, or else by structure and cycles."""
    draft, code = Draft.of(design), base_of(design).code
    if isinstance(space, CellSpace) and len(names := shift_names(draft, space)) <= MOST_SHIFTS:
        return {name: int(draft.edges[edge, 2]) for name, edge in names.items()}
    weights, (spectrum, left_out) = draft.protograph.sum(axis=0), quick_census(code)
    features: Features = {**structure_of(draft), "columns": draft.shape[1]}
    features |= {
        "weight_2_columns": int((weights == 2).sum()),
        "heaviest_column": int(weights.max()),
    }
    for length in _CYCLE_LENGTHS:
        if length < (left_out or np.inf):
            by_ace = spectrum.get(length, {})
            features[f"cycles_{length}"] = sum(by_ace.values())
            if by_ace:
                features[f"least_ace_{length}"] = min(by_ace)
    if not isinstance(space, CellSpace) and code.k:
        features["threshold_db"] = round(scenario.threshold(design), 3)
    return features
