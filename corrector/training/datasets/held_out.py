"""Split data into training and held-out sets by checksum, so that an item's set depends on no seed or other item."""

import zlib


def is_held_out_key(key: str, modulus: int) -> bool:
    """Return whether `key` is in the held-out set, which has about one in `modulus` of all keys."""
    return zlib.crc32(key.encode()) % modulus == 0
