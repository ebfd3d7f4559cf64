"""Handing a design to hardware: test vectors, and a model in C that checks them."""
