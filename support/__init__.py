"""What is about no code at all: errors, array types, kernels, files and workers."""
