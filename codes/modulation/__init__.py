"""From message bits to amplitudes of limited power: shaped lattice codes, and codes with QAM.

All of it is integer arithmetic, so every machine sends the same amplitudes for a message.
docs/signal-format.md states that arithmetic, which is a released format.
"""
