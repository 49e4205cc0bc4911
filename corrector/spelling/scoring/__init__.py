"""The error models and the features by which spelling candidates are ranked."""
