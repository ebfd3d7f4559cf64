"""Handing a design over: its decoder in headers and files, test vectors, and a model in C."""
