"""Error rates below the reach of plain simulation, and the sets of bits that cause them."""
