"""The reproduction of Chen, Kurkoski and Rosnes: its numbers and its figures."""
