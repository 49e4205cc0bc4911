"""The content policy for suggestions. A test checks that no module outside this package applies its own.

`word_filter` filters words and phrases, `sense_filter` filters senses, and `offensive_labels` identifies the offensive
senses. An exact lookup is never filtered.
"""
