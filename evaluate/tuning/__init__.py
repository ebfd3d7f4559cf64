"""Finding the offset or normalisation, the step and the order of layers that suit a code."""
