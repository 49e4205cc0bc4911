"""Pass many arrays to a kernel as one object. Numba would otherwise type-check and unbox each on every call."""

from numba import types
from numba.experimental import structref

from corrector.base.jit.decorators import kernel


@structref.register
class _ArrayBundleType(types.StructRef):
    """The Numba type of `ArrayBundle`."""


class ArrayBundle[Arrays](structref.StructRefProxy):
    """An opaque reference to a tuple of arrays. Create one with `bundle_arrays`."""

    arrays: Arrays  # readable only inside a kernel


structref.define_proxy(ArrayBundle, _ArrayBundleType, ["arrays"])


@kernel
def bundle_arrays[Arrays](arrays: Arrays) -> ArrayBundle[Arrays]:
    """Wrap `arrays`, a tuple of arrays or of such tuples, in an `ArrayBundle`."""
    return ArrayBundle(arrays)
