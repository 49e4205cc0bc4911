"""Array-based data structures, and the numeric algorithms and models that operate on them."""
