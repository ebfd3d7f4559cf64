"""Which frames count as errors.

With "word", any wrong bit makes an error. With "message" only a wrong message bit does, which is
what the user of a modem sees, and what 3GPP, AFF3CT and Sionna count. A lattice's message is the
point itself, so for a lattice the two are the same.
"""

from typing import Literal

Count = Literal["word", "message"]

WHAT_IS_COUNTED: dict[Count, str] = {"word": "errors in any bit", "message": "message errors"}
"""As the outputs say it."""
