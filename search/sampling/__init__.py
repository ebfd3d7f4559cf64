"""Where candidates come from: the design spaces, the choice of shifts, and the sampler."""
