"""Published correction methods, for comparison with the default: WNSpell, a BK-tree, a trigram index and medoids."""
